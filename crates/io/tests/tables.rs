//! Text tables, saved in each of the ways that people save them.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use shoal_io::csv_out::CsvWriter;
use shoal_io::{Faults, Layout, ReadOptions, Table, Yearly};

type Values = Vec<(f64, Option<f64>)>;

fn table(text: &str) -> Table {
    Table::from_bytes("t.csv", text.as_bytes(), &ReadOptions::default()).unwrap()
}

fn values(yearly: &Yearly, name: &str) -> Result<Values, Faults> {
    Ok(yearly.series(name, &[])?.cells.iter().map(|cell| (cell.time, cell.value)).collect())
}

fn catch_with(bytes: &[u8], options: &ReadOptions) -> Result<Values, Faults> {
    values(&Yearly::new(&Table::from_bytes("t.csv", bytes, options)?, &Layout::default())?, "catch")
}

fn catch(bytes: impl AsRef<[u8]>) -> Result<Values, Faults> {
    catch_with(bytes.as_ref(), &ReadOptions::default())
}

fn clean() -> Values {
    vec![(1990.0, Some(1234.5)), (1991.0, None), (1992.0, Some(7.0))]
}

#[test]
fn every_way_of_saving_gives_the_same_numbers() {
    for text in [
        "year,catch\n1990,1234.5\n1991,\n1992,7\n",
        "\u{feff}YEAR,Catch\r\n1990,1234.5\r\n1991,NA\r\n1992,7",
        "yr\tcatch\r1992\t7\r1990\t1.2345E3\r1991\t#N/A\r",
        "Año;catch\n1990;1.234,5\n1991;-\n1992;7\n",
        "Année;catch\n1990;1\u{202f}234,5\n1991;.\n1992;7,0\n",
        "year,catch\n1990,\"1,234.5\"\n1991,NaN\n1992,7\n",
        "sep=;\nano;catch\n1990.0;1'234.5\n1991.0;\n1992.0;7\n",
        "Catch by year, in tonnes\n\n year  catch\n 1990 1234,5\n 1991     NA\n 1992      7\nSource: ICES 2013\n",
        "Cod,,\nExported,2024-01-05,\n,,\n,year,catch\n,1990,1234.5\n,,\n,1991,\n,1992,7\n,Total,1241.5\n* provisional,,\n",
        "year , \"catch\" ,\n1990 , 1234.5 ,\n1991 , ,\n1992 , 7 ,\n",
        "year,catch\n,(1000 t)\n1990,1234.5\n1991\n1992,7\n2013 data are provisional\n",
        "\"\",\"year\",\"catch\"\n\"1\",1990,1234.5\n\"2\",1991,NA\n\"3\",1992,7\n",
        "\"year\" \"catch\"\n\"1\" 1990 1234.5\n\"2\" 1991 NA\n\"3\" 1992 7\n",
        "catch,year,\n1234.5,1990,1\nNA,1991,2\n7,1992,3\n",
        ",year,catch\nno.,,t\n1,1990,1234.5\n2,1991,NA\n3,1992,7\n",
        "X,year,catch\n1,1990,1234.5\n2,1991,NA\n3,1992,7\n",
        ",catch\n1990,1234.5\n1991,\n1992,7\n",
        "Season,catch\n1990/91,1234.5\n1991-1992,\n1992-93,7\n",
        "Fecha,catch\n1990-07-01 00:00:00,1234.5\n31/12/1991,\n1.2.1992,7\n",
        "year,catch,note\n1990,1234.5,\"two\nlines; a, b\"\n1991,,\n1992,7,\n",
        "year,name,value\n1990,catch,1234.5\n1990,cpue,1\n1991,catch,\n1992,cpue,2\n1992,catch,7\n",
    ] {
        assert_eq!(catch(text), Ok(clean()), "{text}");
        let yearly = Yearly::new(&table(text), &Layout::default()).unwrap();
        assert_eq!(yearly.series_names()[0].to_lowercase(), "catch", "{text}");
    }
}

#[test]
fn every_encoding_gives_the_same_numbers() {
    let text = "Año\tcatch\n1990\t1234.5\n1991\t\n1992\t7\n";
    for mark in ["", "\u{feff}"] {
        for order in [u16::to_le_bytes, u16::to_be_bytes] {
            assert_eq!(catch(format!("{mark}{text}").encode_utf16().flat_map(order).collect::<Vec<_>>()), Ok(clean()));
        }
    }
    assert_eq!(catch(encoding_rs::WINDOWS_1252.encode(text).0), Ok(clean()));
    let options = ReadOptions { encoding: Some("windows-1251".into()), ..ReadOptions::default() };
    let cyrillic = encoding_rs::WINDOWS_1251.encode("year,улов\n1990,1\n").0;
    assert_eq!(Table::from_bytes("t.csv", &cyrillic, &options).unwrap().headers(), ["year", "улов"]);
}

#[test]
fn doubtful_files_are_refused_with_the_cause() {
    for (text, says) in [
        ("", "empty"),
        ("year,catch\n", "no data"),
        ("1990,5\n1991,6\n", "column names"),
        ("year;catch\n1990;1.234\n1991;987\n", "`decimal = "),
        ("year,catch\n1990,\"1,234\"\n", "`decimal = "),
        ("year;catch\n1990;1.5\n1991;2.5\n1992;1,23\n", "row 4"),
        ("year,catch,cpue\n1990,5,\n1991,1,234,\n", "row 3: the row has 4 cells"),
        ("year,catch\n1990,1,5\n1991,2,5\n", "the row has 3 cells"),
        ("catch,year\n5,1,1990\n8,2,1991\n", "the row has 3 cells"),
        ("year,catch,cpue\n1990,1.234,\"1,5\"\n", "`decimal = "),
        ("year catch cpue\n1990 5 1\n1991 2\n", "write NA"),
        ("year,catch\n\n\n1990,5\n\n1991,6 t\n", "row 6, column `catch`"),
        ("year,catch\n1990,5\n1991,inf\n", "not a number"),
        ("year,catch\n1990,5\n199l,6\n", "`199l` is not a year"),
        ("year,catch\n1990,5\n\n199l,6O\n", "`199l` is not a year"),
        ("year,catch\n1990,5\n*1991,6\n", "not a year"),
        ("year,catch\n1990,5\nlast,6\n", "not a year"),
        ("year,catch\n1990,5\n1991;6\n", "not a year"),
        ("year,catch\n1990,5\n,6\n", "the year is empty"),
        ("year,catch\n199O,5x\n1991,6\n", "not a year"),
        ("year,catch\n199,5\n1991,6\n", "not a year"),
        ("year,catch,status\n1990,5,final\n1991,6,draft\n1991,7,final\n", "rows 3 and 4"),
        ("year,catch,note\n1990,5,\"\n1991,6,\"\n1992,7,\n", "quotation mark"),
        ("year,catch,catch\n1990,5,6\n", "columns B and C"),
        ("year,catch,\n,LL,PS\n1990,5,6\n", "two rows"),
        ("year,catch,\n1990,5,6\n", "has no name"),
        ("year,cacth\n1990,5\n", "did you mean `cacth`"),
        ("when,catch\n1990,5\n", "year_column"),
    ] {
        let message = catch(text).expect_err(text).to_string();
        assert!(message.contains(says), "{text}\n{message}");
    }
}

#[test]
fn the_decimal_key_or_another_number_settles_a_doubt() {
    let with = |mark| ReadOptions { decimal: Some(mark), ..ReadOptions::default() };
    assert_eq!(catch_with(b"year;catch\n1990;1,234\n", &with('.')), Ok(vec![(1990.0, Some(1234.0))]));
    assert_eq!(catch_with(b"year;catch\n1990;1,234\n", &with(',')), Ok(vec![(1990.0, Some(1.234))]));
    assert_eq!(catch("year;catch;cpue\n1990;1.234;0,5\n"), Ok(vec![(1990.0, Some(1234.0))]));
    assert_eq!(catch("year,catch\n1990,1.234\n"), Ok(vec![(1990.0, Some(1.234))]));
}

#[test]
fn what_was_skipped_is_reported() {
    let yearly = Yearly::new(&table("Cod\nyear;catch;area\n1990;1,5;N\nTotal;1,5;\n"), &Layout::default()).unwrap();
    assert_eq!(
        yearly.how_read(),
        "1 row from UTF-8 text separated by semicolons; decimal commas; skipped row 1 above the header (`Cod`); \
         skipped row 4 of notes or totals (`Total`); years in `year`; text in `area`"
    );
}

#[test]
fn a_long_table_gives_its_other_columns_by_name() {
    let long = table("year,fleet,cpue,se\n1991,LL,2,0.2\n1990,LL,1,0.1\n1990,PS,3,0.3\n1991,PS,4,0.4\n");
    assert!(Yearly::new(&long, &Layout::default()).unwrap_err().to_string().contains("value_column"));
    let yearly = Yearly::new(&long, &Layout { value_column: Some("cpue".into()), ..Layout::default() }).unwrap();
    assert_eq!(yearly.series_names(), ["LL", "PS"]);
    assert_eq!(values(&yearly, "ps"), Ok(vec![(1990.0, Some(3.0)), (1991.0, Some(4.0))]));
    assert_eq!(values(&yearly, "se[LL]"), Ok(vec![(1990.0, Some(0.1)), (1991.0, Some(0.2))]));
}

#[test]
fn ages_settings_and_stocks_are_read() {
    let ages = table("age,weight\n0,6\n29+,255\n");
    assert_eq!((ages.age(1, 0), ages.number(1, 1, &[255.0])), (Ok(29), Ok(None)));
    let settings = table("stock,model.curve,priors.r\nCod 7a,fox,\nHake,,0.4\nLing,,\n");
    assert_eq!((settings.rows(), settings.text(0, 1), settings.is_numeric(2)), (3, "fox", true));
    let stocks = table("stock,year,catch\nB,1990,1\nA,1990,2\nB,1991,x\n").split_by(0);
    assert_eq!(
        stocks.iter().map(|(name, part)| (name.as_str(), part.rows())).collect::<Vec<_>>(),
        [("B", 2), ("A", 1)]
    );
    assert_eq!(stocks[0].1.number(1, 2, &[]).unwrap_err().place.unwrap(), "row 4, column `catch`");
}

#[test]
fn folders_and_oversized_files_are_refused() {
    let home = tempfile::tempdir().unwrap();
    let refusal = |path: &std::path::Path| Table::read(path, &ReadOptions::default()).unwrap_err().problem;
    assert!(refusal(home.path()).contains("a folder"));
    let large = home.path().join("large.csv");
    std::fs::File::create(&large).unwrap().set_len(shoal_io::limits::FILE_BYTES as u64 + 1).unwrap();
    assert!(refusal(&large).contains("limit"));
    assert!(catch("a,".repeat(5000)).unwrap_err().to_string().contains("4096 columns"));
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn no_text_panics(text in "(year,catch\n|age catch\n)?(year|catch|199[0-9]|[0-9]|[,;\t \n\r\"./#é-]|sep=|Total){0,60}") {
        let _ = catch(text);
    }

    #[test]
    fn no_bytes_panic(start in 0..4_usize, rest in any::<Vec<u8>>()) {
        let _ = catch([[&b""[..], b"\xff\xfe", b"PK\x03\x04", b"\xd0\xcf\x11\xe0"][start], &rest].concat());
    }

    #[test]
    fn a_table_saved_again_gives_the_same_numbers(
        numbers in prop::collection::vec(prop::option::of(-1e9..1e9_f64), 1..20),
        (separator, mark) in (prop::sample::select(&[";", "\t", "  "][..]), prop::sample::select(&[".", ","][..])),
        ending in prop::sample::select(&["\n", "\r\n", "\r", "\n\n"][..]),
        title in prop::sample::select(&["", "Landings, 1990 on\n"][..]),
    ) {
        let mut csv = CsvWriter::new(["year", "catch"]);
        let expected: Values = (1990..).map(f64::from).zip(numbers).collect();
        for &(year, value) in &expected {
            csv.number(year).optional(value).end_row();
        }
        let text = String::from_utf8(csv.finish()).unwrap();
        let saved = text.replace(",\n", ",NA\n").replace(',', separator).replace('.', mark).replace('\n', ending);
        prop_assert_eq!(catch(text), Ok(expected.clone()));
        prop_assert_eq!(catch(title.to_owned() + &saved), Ok(expected));
    }
}
