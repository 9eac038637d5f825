//! Workbooks in each format, and ones built to exhaust memory.

use std::io::{Cursor, Write};

use shoal_io::{Faults, Layout, ReadOptions, Table, Yearly};
use zip::write::{SimpleFileOptions, ZipWriter};

fn zipped(parts: &[(impl AsRef<str>, String)]) -> Vec<u8> {
    let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
    for (name, text) in parts {
        zip.start_file(name.as_ref(), SimpleFileOptions::default()).unwrap();
        zip.write_all(text.as_bytes()).unwrap();
    }
    zip.finish().unwrap().into_inner()
}

/// Sheets `S0`, `S1` and so on, each with a header, the year 1990 and the given cell after it.
fn xlsx(cells: &[&str]) -> Vec<u8> {
    const TYPE: &str = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
    let each = |entry: &dyn Fn(usize) -> String| (0..cells.len()).map(entry).collect::<String>();
    let sheets = each(&|n| format!(r#"<sheet name="S{n}" sheetId="{n}" r:id="r{n}"/>"#));
    let links = each(&|n| format!(r#"<Relationship Id="r{n}" Type="{TYPE}/worksheet" Target="worksheets/{n}.xml"/>"#));
    let root = format!(r#"<Relationship Id="r" Type="{TYPE}/officeDocument" Target="xl/workbook.xml"/>"#);
    let mut parts = vec![
        ("_rels/.rels".to_owned(), format!("<Relationships>{root}</Relationships>")),
        ("xl/workbook.xml".to_owned(), format!(r#"<workbook xmlns:r="{TYPE}"><sheets>{sheets}</sheets></workbook>"#)),
        ("xl/_rels/workbook.xml.rels".to_owned(), format!("<Relationships>{links}</Relationships>")),
    ];
    let header = r#"<row r="2"><c r="B2" t="str"><v>year</v></c><c r="C2" t="str"><v>catch</v></c></row>"#;
    for (n, cell) in cells.iter().enumerate() {
        let rows = format!(r#"{header}<row r="3"><c r="B3"><v>1990</v></c>{cell}</row>"#);
        parts.push((format!("xl/worksheets/{n}.xml"), format!("<worksheet><sheetData>{rows}</sheetData></worksheet>")));
    }
    zipped(&parts)
}

/// A header, then a row with the given attributes that holds a date in 1990 and the given cell.
fn ods(row: &str, cell: &str) -> Vec<u8> {
    let xml = format!(
        r#"<office:spreadsheet><table:table table:name="Data">
        <table:table-row table:number-rows-repeated="2"><table:table-cell/></table:table-row>
        <table:table-row><table:table-cell><text:p>year</text:p></table:table-cell>
        <table:table-cell><office:annotation><text:p>Hm</text:p></office:annotation><text:p>c&#97;tch</text:p>
        </table:table-cell><table:table-cell table:number-columns-repeated="16382"/></table:table-row>
        <table:table-row {row}><table:table-cell office:date-value="1990-07-01"/>{cell}</table:table-row>
        <table:table-row table:number-rows-repeated="1048570"><table:table-cell/></table:table-row>
        </table:table></office:spreadsheet>"#
    );
    zipped(&[("content.xml", xml)])
}

fn catch(bytes: &[u8], sheet: Option<&str>) -> Result<Vec<(f64, Option<f64>)>, Faults> {
    let table = Table::from_bytes("book", bytes, &ReadOptions { sheet: sheet.map(Into::into), ..Default::default() })?;
    let series = Yearly::new(&table, &Layout::default())?.series("catch", &[])?;
    Ok(series.cells.iter().map(|cell| (cell.time, cell.value)).collect())
}

#[track_caller]
fn assert_refused(bytes: &[u8], says: &str) {
    let message = catch(bytes, None).unwrap_err().to_string();
    assert!(message.contains(says), "{message}");
}

#[test]
fn xlsx_gives_formula_results_from_the_chosen_sheet() {
    let book = xlsx(&[r#"<c r="C3"><f>1+0.234</f><v>1.234</v></c>"#, r#"<c r="C3" t="str"><f>""</f><v></v></c>"#]);
    assert_eq!(catch(&book, Some("s0")), Ok(vec![(1990.0, Some(1.234))]));
    assert_eq!(catch(&book, Some("S1")), Ok(vec![(1990.0, None)]));
    assert_refused(&book, "set `sheet` to one of `S0`, `S1`");
}

#[test]
fn xls_gives_dates_and_passes_over_a_sheet_of_notes() {
    assert_eq!(
        catch(include_bytes!("fixtures/dates.xls"), None),
        Ok(vec![(1990.0, Some(1234.5)), (1991.0, Some(1.234))])
    );
}

#[test]
fn ods_gives_the_stored_number_rather_than_the_rounded_one() {
    let cell =
        r#"<table:table-cell office:value-type="float" office:value="1.234"><text:p>1,2</text:p></table:table-cell>"#;
    assert_eq!(catch(&ods("", cell), None), Ok(vec![(1990.0, Some(1.234))]));
}

#[test]
fn a_failed_formula_is_never_a_missing_value() {
    assert_refused(&xlsx(&[r#"<c r="C3"><f>1+1</f><v></v></c>"#]), "row 3, column `catch`: the formula has no saved");
    assert_refused(&xlsx(&[r#"<c r="C3" t="e"><f>1/0</f><v>#DIV/0!</v></c>"#]), "#DIV/0!");
    let cell = r#"<table:table-cell office:string-value=""><text:p>#DIV/0!</text:p></table:table-cell>"#;
    assert_refused(&ods("", cell), "row 4, column `catch`: `#DIV/0!`");
}

#[test]
fn vast_and_damaged_workbooks_are_refused() {
    assert_refused(&xlsx(&[r#"<c r="XFD1048576"><v>1</v></c>"#]), "limit");
    assert_refused(
        &ods("", r#"<table:table-cell office:value="1" table:number-columns-repeated="999999999"/>"#),
        "limit",
    );
    let far = r#"<table:table-cell table:number-columns-repeated="4000"/><table:table-cell office:value="1"/>"#;
    assert_refused(&ods(r#"table:number-rows-repeated="999999999""#, far), "limit");
    assert_refused(&xlsx(&[""])[..200], "cannot be read");

    let mut bomb = zipped(&[("content.xml", String::new())]);
    let directory = bomb.windows(4).position(|bytes| bytes == b"PK\x01\x02").unwrap();
    bomb[directory + 24..directory + 28].copy_from_slice(&(1_u32 << 30).to_le_bytes());
    assert_refused(&bomb, "when unpacked");
}

#[test]
fn workbooks_that_cannot_be_read_are_called_what_they_are() {
    assert_refused(&zipped(&[("xl/workbook.bin", String::new())]), "binary workbook (xlsb)");
    assert_refused(&zipped(&[("catch.csv", String::new())]), "a zip archive");

    let manifest = ("META-INF/manifest.xml", "<manifest:encryption-data/>".to_owned());
    assert_refused(&zipped(&[("content.xml", String::new()), manifest]), "password");
    let stream_name = "EncryptedPackage".encode_utf16().flat_map(u16::to_le_bytes);
    assert_refused(&b"\xd0\xcf\x11\xe0".iter().copied().chain(stream_name).collect::<Vec<_>>(), "password");
}
