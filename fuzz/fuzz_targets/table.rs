//! Any bytes as a table file: one that loads can be saved and can code all its bytes.
#![no_main]

use fanocore::{Core, CoreKind, CoreOptions, Format, Table, compress, decompress};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Ok(table) = Table::from_json(bytes) else {
        return;
    };
    assert_eq!(Table::from_json(table.to_json().as_bytes()).unwrap(), table);
    let has_code = |&byte: &u8| table.lengths()[usize::from(byte)] > 0;
    let data: Vec<u8> = (0..=255).filter(has_code).collect();
    for format in [Format::Fano, Format::Gzip] {
        let mut options = CoreOptions::default();
        (options.table, options.format) = (Some(table.clone()), format);
        let file = compress(&data, Core::new(CoreKind::Compressor, options).unwrap()).unwrap();
        assert_eq!(decompress(&file, None).unwrap(), data);
    }
});
