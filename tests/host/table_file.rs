//! Table files as people save and edit them.

use fanocore::{Coding, Histogram, Table, TrainOptions};

const FILE: &str = r#"{
  "format": "fanocore-table",
  "version": 1,
  "symbols": [
    {"symbol":  10, "length":  3, "code": "110"},
    {"symbol":  34, "length":  2, "code": "10", "text": "\""},
    {"symbol":  97, "length":  1, "code": "0", "text": "a"},
    {"symbol": "end", "length":  3, "code": "111"}
  ]
}
"#;

fn table() -> Table {
    let mut options = TrainOptions::default();
    options.exact = true;
    Table::from_histogram(&Histogram::of(b"aaaaaaaa\"\"\"\"\n"), &options).unwrap()
}

#[test]
fn a_table_is_written_one_symbol_a_line() {
    assert_eq!(table().to_json(), FILE);
    let full = Table::train(Coding::ShannonFano, b"abracadabra");
    assert_eq!(Table::from_json(full.to_json().as_bytes()).unwrap(), full);
}

#[test]
fn every_way_to_save_it_loads_the_same() {
    let reordered = r#"{"symbols": [{"length": 3, "symbol": "end"}, {"length": 1, "symbol": 97},
        {"code": "10", "length": 2, "symbol": 34}, {"symbol": 10, "length": 3, "text": "né"}],
        "version": 1, "format": "fanocore-table"}"#;
    for text in [FILE, &FILE.replace('\n', "\r\n"), reordered] {
        for text in [text, &format!("\u{feff}{text}")] {
            let little = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
            let big = text.encode_utf16().flat_map(u16::to_be_bytes).collect();
            for file in [text.as_bytes().to_vec(), little, big] {
                assert_eq!(Table::from_json(&file), Ok(table()), "{text}");
            }
        }
    }
}

#[test]
fn a_broken_one_names_the_line_or_symbol() {
    let edits = [
        (r#""110"},"#, r#""110"}"#, "line 6"),
        (r#""length":  2"#, r#""lenght":  2"#, "line 6"),
        (r#""length":  2"#, r#""length": -2"#, "line 6"),
        (r#""length":  2"#, r#""length": 2, "length": 2"#, "line 6"),
        (
            r#""symbol":  97"#,
            r#""symbol": 256"#,
            "symbol 256 is neither 0 to 255 nor \"end\" at line 7",
        ),
        (
            r#""symbol":  97"#,
            r#""symbol": 34"#,
            "symbol 34 is listed twice",
        ),
        (
            r#""length":  2"#,
            r#""length": 16"#,
            "symbol 34 has length 16, not 1 to 15",
        ),
        (
            r#""length":  2"#,
            r#""length": 4"#,
            "symbol 34 has length 4 but code \"10\"",
        ),
        (
            r#""code": "10""#,
            r#""code": "01""#,
            "symbol 34 has code \"01\", but the lengths give it \"10\"",
        ),
        (
            r#"3, "code": "110""#,
            "2",
            "no code of length 3 is left for symbol \"end\"",
        ),
        (r#""end""#, "255", "no end code"),
        (
            r#""version": 1"#,
            r#""version": 2, "new": 0"#,
            "version 2 is unknown",
        ),
        ("fanocore-table", "other", "the format is \"other\""),
        (FILE, "", "not a valid table file"),
    ];
    for (from, to, words) in edits {
        let fault = Table::from_json(FILE.replace(from, to).as_bytes())
            .unwrap_err()
            .to_string();
        assert!(fault.contains(words), "{to}: {fault}");
    }
}
