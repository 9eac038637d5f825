//! The report in a real browser: the one that `SHOAL_TEST_BROWSER` names, or `chromium` if it is installed.

use std::process::Command;

use crate::support::Desk;

/// Measures the laid-out page, and leaves the answer in its title.
const PROBE: &str = "<script>const plots = [...document.querySelectorAll('figure svg')].map(plot => plot.getBoundingClientRect());
document.title = `plots ${plots.length > 15}, sized ${plots.every(box => box.width > 300 && box.height > 80)}, ` +
`fits ${document.documentElement.scrollWidth <= innerWidth}, loads ${performance.getEntriesByType('resource').length}`</script>";

/// A headless window cannot be as narrow as a phone, so the report goes into a frame that is.
const PHONE: &str = "<iframe style='width: 360px; height: 740px; border: 0' onload=\"const page = contentDocument;
const size = (selector) => page.querySelector(selector).getBoundingClientRect();
const texts = [...page.querySelectorAll('.banner, .card, .checklist td, p, figcaption')];
top.document.title = `width ${contentWindow.innerWidth}, fits ${page.documentElement.scrollWidth <= 360}, ` +
`text in view ${texts.every(text => text.getBoundingClientRect().right <= 360)}, ` +
`plots legible ${size('figure svg').width > 550}, findings wide ${size('.checklist td:last-child').width > 280}`\"";

#[test]
#[cfg_attr(windows, ignore = "it gives the browser Unix paths, and the page is the same on every system")]
fn the_report_lays_out_and_prints() {
    let browser = match std::env::var("SHOAL_TEST_BROWSER") {
        Ok(browser) => browser,
        Err(_) if Command::new("chromium").arg("--version").output().is_ok() => "chromium".to_owned(),
        Err(_) => return eprintln!("skipped: there is no browser"),
    };
    let desk = Desk::with(&["halibut-advice"]);
    desk.shoal(&["run", "halibut-advice.toml", "--out", "out"]).expect(0, &[]);
    // The page's own policy forbids scripts, so the probe goes into a copy without it.
    desk.write("probe.html", desk.read("out/report.html").replace("Content-Security-Policy", "none") + PROBE);
    let open = |action: &str, page: &str| {
        let mut command = Command::new(&browser);
        command.args([
            "--headless",
            "--disable-gpu",
            "--no-first-run",
            "--disable-background-networking",
            "--disable-component-update",
            "--disable-sync",
        ]);
        #[cfg(unix)]
        if std::os::unix::fs::MetadataExt::uid(&std::fs::metadata(desk.path(page)).unwrap()) == 0 {
            command.arg("--no-sandbox");
        }
        command
            .arg(format!("--user-data-dir={}", desk.path("profile").display()))
            .args(["--window-size=1000,800", action]);
        String::from_utf8(command.arg(format!("file://{}", desk.path(page).display())).output().unwrap().stdout)
            .unwrap()
    };
    let page = open("--dump-dom", "probe.html");
    assert!(
        page.contains("<title>plots true, sized true, fits true, loads 0</title>"),
        "{}",
        &page[..page.len().min(600)]
    );

    let inline = desk.read("out/report.html").replace('&', "&amp;").replace('"', "&quot;");
    desk.write("phone.html", format!("{PHONE} srcdoc=\"{inline}\"></iframe>"));
    let phone = open("--dump-dom", "phone.html");
    let expected = "<title>width 360, fits true, text in view true, plots legible true, findings wide true</title>";
    assert!(phone.contains(expected), "{:?}", phone.split("</title>").next());

    // Under the rules for print, at the 178 mm between the margins of A4, nothing may reach beyond the paper.
    let as_printed = desk
        .read("probe.html")
        .replace("@media print", "@media all")
        .replace("</style>", "body { width: 178mm; }</style>");
    let overflow = "<script>const edge = document.body.getBoundingClientRect().right + 1;
        document.title = `beyond ${[...document.querySelectorAll('table, svg')].filter(part => part.getBoundingClientRect().right > edge).length}`</script>";
    desk.write("printed.html", as_printed + overflow);
    assert!(open("--dump-dom", "printed.html").contains("<title>beyond 0</title>"));

    open(&format!("--print-to-pdf={}", desk.path("report.pdf").display()), "out/report.html");
    assert!(std::fs::metadata(desk.path("report.pdf")).unwrap().len() > 100_000);
}
