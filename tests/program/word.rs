//! The Word file, in LibreOffice: the one that `SHOAL_TEST_OFFICE` names, or `soffice` if it is installed.

use std::process::Command;

use crate::support::Desk;

const TITLE: &str = "Cod </w:t> & <b>鱈</b> {PAGE}";

fn write_report(desk: &Desk, out: &str) -> Vec<u8> {
    // TOML turns the escape into a character that XML forbids.
    let title = format!("title=\"{TITLE}\\u0001\"");
    desk.shoal(&["run", "halibut-advice.toml", "--docx", "--out", out, "--set", &title]).expect(0, &["report.docx"]);
    std::fs::read(desk.path(&format!("{out}/report.docx"))).unwrap()
}

#[test]
#[cfg_attr(windows, ignore = "it gives LibreOffice Unix paths, and the file is the same on every system")]
fn the_word_file_opens_with_its_headings_captions_and_tables() {
    let office = match std::env::var("SHOAL_TEST_OFFICE") {
        Ok(office) => office,
        Err(_) if Command::new("soffice").arg("--version").output().is_ok() => "soffice".to_owned(),
        Err(_) => return eprintln!("skipped: LibreOffice is not installed"),
    };
    let desk = Desk::with(&["halibut-advice"]);
    write_report(&desk, "out");

    for format in ["pdf", "fodt"] {
        let converted = Command::new(&office)
            .arg(format!("-env:UserInstallation=file://{}", desk.path("profile").display()))
            .args(["--headless", "--convert-to", format, "out/report.docx"])
            .current_dir(desk.path(""))
            .output();
        assert!(converted.unwrap().status.success());
    }
    assert!(std::fs::metadata(desk.path("report.pdf")).unwrap().len() > 100_000);

    // This is the document as LibreOffice understood it.
    let document = desk.read("report.fodt");
    let page = desk.read("out/report.html");
    let headings = page.matches("<h2>").count() + page.matches("<h3>").count();
    let figures = page.matches("<figure ").count();
    let tables = page.matches("<caption>").count() - page.matches(", continued.</caption>").count();

    assert!(headings > 8 && figures > 15 && tables > 15);
    assert_eq!(document.matches("<text:h ").count(), headings);
    assert_eq!(document.matches("<draw:frame ").count(), figures);
    assert_eq!(document.matches("</text:sequence>").count(), figures + tables);
    assert!(document.matches("<table:table ").count() > tables);
    assert!(document.contains("Cod &lt;/w:t&gt; &amp; &lt;b&gt;鱈&lt;/b&gt; {PAGE}"));
}

#[test]
fn the_same_run_gives_the_same_word_file() {
    let desk = Desk::with(&["halibut-advice"]);
    assert!(write_report(&desk, "first") == write_report(&desk, "second"));
    desk.shoal(&["run", "halibut-advice.toml", "--docx", "--no-report"]).expect(2, &["cannot be used with"]);
}
