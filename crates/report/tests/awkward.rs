//! Whatever the data and the names, a report is drawn and its text stays text.

use shoal_report::chart::{Colour, Figure, Mark, Panel};
use shoal_report::figures::*;
use shoal_report::page::{Card, Check, Matrix, Outcome, Page, Section, Table, Tone};

const MARKUP: &str = "</text></svg><script>alert(\"x\")</script>\n\0'&";

fn every_figure(name: &str, x: &[f64], y: &[f64]) -> [Figure; 2] {
    let quantiles: Vec<[f64; 5]> = y.iter().map(|&value| [value; 5]).collect();
    let rows: Vec<_> = y.iter().map(|&value| Interval { name, estimate: value, lower: -value, upper: value }).collect();
    let fit = IndexFit { years: x, observed: y, fitted: y, interval: (x, y), predictive: (y, x) };
    let panels = [
        fan(name, &[Fan::quantiles(x, &quantiles), Fan::estimate(x, y, x, y, name)], Some((1.0, name))),
        trace(name, &[x, y]),
        ranks(name, &[x, y]),
        densities(name, x, Prior::Draws(y)),
        densities(name, x, Prior::Curve { x, density: y }),
        cloud(name, name, &[Cloud::new(name, x, y, Colour::PRIOR)]),
        index_fit(name, &fit, 0.95).log_y(),
        residuals(name, x, y, y.first().map(|&limit| RunsTest { limit, passed: None })),
        catch(name, x, &[(name, x), (name, y)]),
        overlay(name, name, &[Series { name, x, y }]).log_x(),
        profile(name, x, y, 1.92, 0.95),
        rank_histogram(name, &y.iter().map(|&value| value as usize).collect::<Vec<_>>()),
        intervals(name, &rows, None),
        Kobe::new(name, name).draws(name, x, y).path(name, x, x, y).stocks(x, y).panel(),
        Panel::new(name, name).x_categories(&[name]).marks([Mark::horizontal_bars(y), Mark::text(0.0, 0.0, name)]),
    ];
    [Figure::new(name, name).caption(name).panels(panels), pairs(name, name, &[(name, x), (name, y), (name, x)])]
}

fn awkward_series() -> Vec<Vec<f64>> {
    vec![
        vec![],
        vec![2020.0],
        vec![0.0; 40],
        vec![f64::NAN; 3],
        vec![f64::INFINITY, 1.0, f64::NEG_INFINITY, f64::NAN, 2.0],
        [f64::MAX, f64::MIN, 1e300, -1e300].repeat(10),
        [5e-324, 1e-310, 0.0, 1e-299].repeat(10),
        (0..40).map(|step| 1.0 + f64::from(step) * f64::EPSILON).collect(),
        (0..40).map(|step| f64::from(step * 7 % 31).exp()).collect(),
    ]
}

#[test]
fn degenerate_data_stay_on_the_canvas() {
    for x in awkward_series() {
        for y in awkward_series() {
            for svg in every_figure("name", &x, &y).iter().map(Figure::svg) {
                let outlines = svg.split("points=\"").skip(1).filter_map(|rest| rest.split('"').next());
                let mut coordinates = outlines.flat_map(|points| points.split([' ', ',']).flat_map(str::parse::<i32>));
                assert!(coordinates.all(|coordinate| (1..40_000).contains(&coordinate)), "{x:?} against {y:?}");
                assert!(svg.ends_with("</svg>") && !svg.contains("NaN"), "{x:?} against {y:?}");
            }
        }
    }
}

#[test]
fn a_figure_with_nothing_to_show_says_so() {
    assert!(Figure::new("empty", "Empty").svg().contains("No values to show"));
}

#[test]
fn the_legend_names_each_mark_once() {
    let panel = Panel::new("x", "y").mark(Mark::line(&[0.0, 1.0], &[0.0, 1.0]).label("Median"));
    assert_eq!(Figure::new("a", "A").panels(vec![panel; 3]).svg().matches("Median").count(), 1);
}

#[test]
fn markup_in_names_stays_text() {
    let section = Section::new(MARKUP)
        .subheading(MARKUP)
        .banner(Tone::Bad, MARKUP, MARKUP)
        .cards([Card::new(MARKUP, MARKUP, MARKUP)])
        .paragraph(MARKUP)
        .bullets([MARKUP])
        .table(Table::new(MARKUP, [MARKUP]).row([MARKUP.into()]))
        .matrix(Matrix::new(MARKUP, MARKUP, [MARKUP]).row(MARKUP, &[0.5]))
        .checklist([Check::new(MARKUP, Outcome::Failed, MARKUP).next_step(MARKUP)])
        .key_values([(MARKUP, MARKUP)])
        .preformatted(MARKUP)
        .figures(every_figure(MARKUP, &[1.0, 2.0], &[3.0, 4.0]));
    let files = Page::new(MARKUP).subtitle(MARKUP).footer(MARKUP).sections(vec![section; 3]).render(false);
    assert_eq!(files.len(), 7);
    for (path, bytes) in files {
        let text = String::from_utf8(bytes).unwrap();
        assert!(!text.contains("<script") && text.contains("&lt;script&gt;"), "{path}");
        assert!(path == "report.html" || (!text.contains('\0') && text.matches("</svg>").count() == 1), "{path}");
    }
}

#[test]
fn a_png_shows_its_marks() {
    let panel = Panel::new("x", "y").mark(Mark::bars(&[0.0], &[1.0]).colour(Colour(10, 20, 30)));
    let files = Page::new("A").section(Section::new("B").figure(Figure::new("bar", "Bar").panel(panel))).render(true);
    assert_eq!(files[2].0, "plots/bar.png");
    let mut reader = png::Decoder::new(std::io::Cursor::new(&files[2].1)).read_info().unwrap();
    let mut pixels = vec![0; reader.output_buffer_size().unwrap()];
    let frame = reader.next_frame(&mut pixels).unwrap();
    let centre = frame.line_size * (frame.height as usize / 2) + frame.line_size / 2;
    assert_eq!((frame.width, &pixels[centre..centre + 3]), (1520, &[10, 20, 30][..]));
}
