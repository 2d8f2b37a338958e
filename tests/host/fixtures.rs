//! Files that earlier releases wrote must open for good.
//!
//! `tests/fixtures/VERSION/` holds a small file from every method and core new in that release, the
//! tables they were made with, and `contents.tsv`: the length and CRC-32 of what each file holds,
//! and each table's fingerprint. A stored file is never changed. After adding a case:
//!
//!     cargo test -p fanocore --test host -- --ignored add_missing_fixtures

use crate::cases::{Case, every_fano, foreign, frames, mixed, outcome};
use fanocore::stream::Decompressor;
use fanocore::{Error, Method, Table, decompress};
use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};

/// The folder that takes the files which no release has yet.
const NEXT_RELEASE: &str = "0.1.1";

fn root() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures")
}

/// Each case under its file's name.
fn cases() -> impl Iterator<Item = (String, Case)> {
    // Long enough to be dealt over several interleaved streams.
    let long = Case {
        name: "huffman-long".into(),
        encoding: frames(Method::Huffman, false, 1 << 20),
        data: mixed(40_000),
    };
    every_fano(2100, 2048)
        .chain(foreign(2100))
        .chain([long])
        .map(|case| {
            let suffix = match case.name.split('-').next() {
                Some("gzip") => "gz",
                Some("zlib") => "zz",
                Some("z") => "Z",
                _ => "fano",
            };
            (format!("{}.{suffix}", case.name), case)
        })
}

/// The line of `contents.tsv` for the file `name`.
fn line(name: &str, data: &[u8], table: Option<&Table>) -> String {
    let fingerprint = table.map_or("-".into(), |table| format!("{:08x}", table.fingerprint()));
    format!(
        "{name}\t{}\t{:08x}\t{fingerprint}",
        data.len(),
        crc32fast::hash(data)
    )
}

fn table_path(folder: &Path, fingerprint: &str) -> PathBuf {
    folder.join(format!("table-{fingerprint}.json"))
}

#[test]
fn every_stored_file_still_opens() {
    let mut opened = Vec::new();
    for release in root().read_dir().unwrap() {
        let folder = release.unwrap().path();
        for stored in fs::read_to_string(folder.join("contents.tsv"))
            .unwrap()
            .lines()
        {
            let fields: Vec<_> = stored.split('\t').collect();
            let [name, _, _, fingerprint] = fields[..] else {
                panic!("{stored}")
            };
            let load = || Table::from_json(&fs::read(table_path(&folder, fingerprint)).unwrap());
            let table = (fingerprint != "-").then(|| load().expect(name));
            let data =
                decompress(&fs::read(folder.join(name)).unwrap(), table.as_ref()).expect(name);
            assert_eq!(line(name, &data, table.as_ref()), stored);
            opened.push(name.to_owned());
        }
    }
    for (name, _) in cases() {
        assert!(
            opened.contains(&name),
            "no {name} is stored; run add_missing_fixtures"
        );
    }
}

/// A simulated `logic-compressor` wrote this one, with flushed and padded frames, and it does not
/// decode whole.
#[test]
fn a_stored_file_with_gaps_still_opens() {
    let file = fs::File::open(root().join("0.1.1/core-live-gaps.fano")).unwrap();
    let (kept, faults) = outcome(file, Decompressor::new(None));
    assert_eq!((kept.len(), crc32fast::hash(&kept)), (3572, 0x86f4_254d));
    let gaps = faults.iter().map(|fault| match fault {
        Error::Gap { frame, dropped, .. } => (*frame, dropped.unwrap()),
        other => panic!("{other}"),
    });
    assert!(gaps.eq([(1, 350), (2, 694), (3, 701), (4, 683)]));
}

#[test]
#[ignore = "writes into tests/fixtures"]
fn add_missing_fixtures() {
    let folder = root().join(NEXT_RELEASE);
    let is_stored = |name: &str| {
        let mut releases = root().read_dir().unwrap();
        releases.any(|release| release.unwrap().path().join(name).exists())
    };
    fs::create_dir_all(&folder).unwrap();
    let mut contents = fs::File::options()
        .create(true)
        .append(true)
        .open(folder.join("contents.tsv"))
        .unwrap();
    for (name, case) in cases().filter(|(name, _)| !is_stored(name)) {
        if let Some(table) = case.table() {
            let path = table_path(&folder, &format!("{:08x}", table.fingerprint()));
            if !path.exists() {
                fs::write(path, table.to_json()).unwrap();
            }
        }
        fs::write(folder.join(&name), case.file()).unwrap();
        writeln!(contents, "{}", line(&name, &case.data, case.table())).unwrap();
    }
}
