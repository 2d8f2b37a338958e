//! A core of every kind, and between them every option.

use crate::suite::{core, text_table};
use fanocore::{Coding, Core, CoreKind, CoreOptions, Format, MatchTrainer, Search, Target};
use fanocore_testkit::skewed;

/// Names for [`named`].
#[allow(dead_code)]
pub const CORES: &[&str] = &[
    "encoder table",
    "encoder table table-port 4-lanes",
    "or-bits",
    "or-bits 4-lanes",
    "compressor table",
    "compressor table or-bits",
    "compressor table table-port fingerprint wide-output",
    "compressor table gzip 4-lanes",
    "compressor table zlib",
    "compressor table live",
    "compressor table or-bits 4-lanes ecp5",
    "compressor huffman 1k-block",
    "compressor shannon-fano or-bits 1k-block",
    "compressor huffman gzip 4-lanes 1k-block",
    "compressor match-table 2-ways",
    "compressor match-table gzip 4-lanes",
    "compressor huffman 1k-history",
    "compressor huffman 1k-history ecp5",
    "logic-compressor",
    "logic-compressor 16-probes 1k-history",
    "decompressor",
    "decompressor or-bits",
    "decompressor or-bits ecp5",
    "decompressor table or-bits",
    "decompressor zlib 1k-history",
    "decompressor gzip wide-output",
    "decompressor zlib 1k-history wide-output ecp5",
    "decompressor table 1k-history",
    "audio-compressor",
    "audio-compressor 24-bit-mono",
    "sample-compressor 1k-block",
    "sample-compressor rgb-rows 2-lanes 1k-block",
];

/// The core that a kind and its options, with spaces between, describe.
pub fn named(name: &str) -> Core {
    use CoreKind::*;
    let mut words = name.split(' ');
    let first = words.next();
    let kinds = [
        Encoder,
        OrBits,
        Compressor,
        Decompressor,
        AudioCompressor,
        SampleCompressor,
        LogicCompressor,
    ];
    let kind = kinds.into_iter().find(|kind| Some(kind.name()) == first);
    core(kind.expect("a kind of core"), |options| {
        words.for_each(|word| set(options, word));
    })
}

fn set(options: &mut CoreOptions, word: &str) {
    match word {
        "table" => options.table = Some(text_table()),
        "huffman" => options.dynamic = Some(Coding::Huffman),
        "shannon-fano" => options.dynamic = Some(Coding::ShannonFano),
        "match-table" => {
            let mut trainer = MatchTrainer::new(Search::new(1024, 1, 1).unwrap());
            trainer.add(&skewed(50_000, 1));
            (options.table, options.window) = (trainer.table(&Default::default()).ok(), Some(1024));
        }
        "ecp5" => options.target = Target::Ecp5,
        "2-ways" => options.ways = 2,
        "table-port" => options.table_port = true,
        "fingerprint" => options.fingerprint = true,
        "or-bits" => options.or_bits = true,
        "gzip" => options.format = Format::Gzip,
        "zlib" => options.format = Format::Zlib,
        "rgb-rows" => {
            let layout = options.samples.insert(Default::default());
            (layout.bits, layout.channels, layout.width) = (8, 3, Some(20));
        }
        "live" => (options.flush_after, options.free_running) = (Some(100_000), Some(4096)),
        "2-lanes" => options.lanes = 2,
        "16-probes" => options.probes = Some(16),
        "1k-history" => options.window = Some(1024),
        "4-lanes" => options.lanes = 4,
        "wide-output" => options.output_bytes = Some(4),
        "1k-block" => options.block = Some(1024),
        "24-bit-mono" => (options.pcm.bits, options.pcm.channels) = (24, 1),
        _ => panic!("{word} is no option"),
    }
}
