//! The report in a real browser: the one that `SHOAL_TEST_BROWSER` names, or `chromium` if it is installed.

use std::process::Command;

use crate::support::Desk;

/// Measures the laid-out page, and leaves the answer in its title.
const PROBE: &str = "<script>const plots = [...document.querySelectorAll('figure svg')].map(plot => plot.getBoundingClientRect());
document.title = `plots ${plots.length > 15}, sized ${plots.every(box => box.width > 300 && box.height > 80)}, ` +
`fits ${document.documentElement.scrollWidth <= innerWidth}, loads ${performance.getEntriesByType('resource').length}`</script>";

#[test]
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
    open(&format!("--print-to-pdf={}", desk.path("report.pdf").display()), "out/report.html");
    assert!(std::fs::metadata(desk.path("report.pdf")).unwrap().len() > 100_000);
}
