//! What is measured, and the figures that each core is meant to reach.

use fanocore::{Coding, Core, CoreKind, CoreOptions, Format, Table};
use fanocore_flow::Device::{self, Ecp5_85f, Hx8k, Up5k};
use fanocore_testkit::corpus_file;

/// A bound on one figure of a row. Those that take a name are about that input.
#[derive(Debug, Clone, Copy)]
pub enum Target {
    BytesPerClock(&'static str, f64),
    OutputBytes(&'static str, usize),
    Mhz(f64),
    MbPerS(f64),
    Cells(u32),
    MillionClocksPerS(f64),
}

/// One core on one device.
pub struct Row {
    /// The core as the command line names it, less `--table`.
    pub core: String,
    pub device: Device,
    /// The first gives the row's speed, and trains the table that is synthesized.
    pub inputs: &'static [&'static str],
    pub targets: Vec<Target>,
}

const BOOK1: &str = "book1";
const MUSIC: &str = "music";
/// The four 16-bit stereo music files, each sent as a packet of raw PCM.
const MUSIC_FILES: [&str; 4] = [
    "01-stereo16-tonal",
    "05-stereo16-tonal",
    "11-stereo16-percussive",
    "16-stereo16-percussive",
];
/// What `flac -0` makes of them in all, from the corpus's `baselines-audio.tsv`.
const MUSIC_BY_FLAC_0: usize = 624_958 + 646_878 + 545_543 + 526_846;

#[rustfmt::skip]
pub fn rows() -> Vec<Row> {
    use Target::*;
    let row = |core: &str, device, inputs, targets: &[Target]| Row {
        core: core.into(),
        device,
        inputs,
        targets: targets.into(),
    };
    let rate = |least| BytesPerClock(BOOK1, least);
    let (book1, with_pic, with_obj2): (&[_], &[_], &[_]) = (&[BOOK1], &[BOOK1, "pic"], &[BOOK1, "obj2"]);
    let compressor = [rate(0.98), Mhz(120.0), Cells(1000), MillionClocksPerS(2.0)];
    let dynamic = [rate(0.95), BytesPerClock("obj2", 0.95), MbPerS(100.0), Cells(4000)];
    let mut rows = vec![
        row("encoder", Hx8k, book1, &[rate(0.98), Mhz(150.0), Cells(500), MillionClocksPerS(2.0)]),
        row("or-bits", Hx8k, with_pic, &[]),
        row("compressor", Hx8k, book1, &compressor),
        row("compressor --format gzip", Hx8k, book1, &compressor),
        row("compressor --table-port", Hx8k, book1, &[]),
        row("compressor --or-bits", Hx8k, with_pic, &[
            rate(0.98), Mhz(110.0), Cells(1600), MillionClocksPerS(2.0),
            OutputBytes(BOOK1, 443_000), OutputBytes("pic", 73_500),
        ]),
        row("compressor --lanes 4", Hx8k, book1, &[]),
        row("compressor --dynamic huffman --block 4096", Hx8k, book1, &[]),
        row("decompressor", Hx8k, book1, &[rate(0.95), MbPerS(55.0), Cells(2100)]),
        row("decompressor --or-bits", Hx8k, with_pic, &[rate(0.9), BytesPerClock("pic", 0.9), Mhz(50.0)]),
        row("compressor --dynamic huffman --block 4096", Up5k, book1, &[]),
        row("audio-compressor", Up5k, &[MUSIC], &[
            // A stereo frame of 4 bytes every 6 clocks.
            BytesPerClock(MUSIC, 4.0 / 6.0), Mhz(30.0), Cells(2500), OutputBytes(MUSIC, MUSIC_BY_FLAC_0),
        ]),
        row("encoder", Ecp5_85f, book1, &[]),
        row("compressor", Ecp5_85f, book1, &[]),
        row("compressor --lanes 2", Ecp5_85f, book1, &[]),
    ];
    for (lanes, per_clock, speed, cells) in [(4, 3.9, 480.0, 3500), (8, 7.7, 900.0, 7000), (16, 15.0, 1600.0, 15_000)] {
        for format in ["", " --format gzip"] {
            let core = format!("compressor --lanes {lanes}{format}");
            rows.push(row(&core, Ecp5_85f, book1, &[rate(per_clock), MbPerS(speed), Cells(cells)]));
        }
    }
    rows.extend([
        row("compressor --or-bits --lanes 4", Ecp5_85f, with_pic, &[rate(3.9)]),
        row("compressor --dynamic huffman", Ecp5_85f, with_obj2, &[&dynamic[..], &[OutputBytes(BOOK1, 445_000)]].concat()),
        row("compressor --dynamic shannon-fano", Ecp5_85f, with_obj2, &dynamic),
        row("compressor --dynamic huffman --lanes 4", Ecp5_85f, with_obj2, &[]),
        row("decompressor", Ecp5_85f, book1, &[]),
    ]);
    rows
}

/// An open core of someone else's, measured the same way with one seed and Yosys 0.71.
pub struct Peer {
    pub name: &'static str,
    /// For the plot.
    pub label: &'static str,
    pub device: Device,
    pub cells: u32,
    pub mhz: &'static str,
    pub bytes_per_clock: f64,
    pub mb_per_s: f64,
    pub book1_bytes: Option<usize>,
}

#[rustfmt::skip]
pub const PEERS: [Peer; 5] = [
    Peer { name: "WangXuan95/FPGA-PNG-decoder, its Huffman decoder", label: "FPGA-PNG-decoder", device: Hx8k,
        cells: 2110, mhz: "57", bytes_per_clock: 0.176, mb_per_s: 10.0, book1_bytes: None },
    Peer { name: "WangXuan95/FPGA-Gzip-compressor, its Huffman part", label: "FPGA-Gzip, Huffman part", device: Ecp5_85f,
        cells: 18_893, mhz: "53, not routed", bytes_per_clock: 0.985, mb_per_s: 52.0, book1_bytes: Some(479_315) },
    Peer { name: "WangXuan95/FPGA-Gzip-compressor, whole, with LZ77", label: "FPGA-Gzip, whole", device: Ecp5_85f,
        cells: 26_432, mhz: "37, not routed", bytes_per_clock: 0.987, mb_per_s: 37.0, book1_bytes: Some(425_771) },
    Peer { name: "tomtor/HDL-deflate compressor, 64-byte buffer", label: "HDL-deflate", device: Ecp5_85f,
        cells: 9564, mhz: "47", bytes_per_clock: 0.306, mb_per_s: 14.0, book1_bytes: Some(731_120) },
    Peer { name: "WangXuan95/FPGA-PNG-decoder, its Huffman decoder", label: "FPGA-PNG-decoder", device: Ecp5_85f,
        cells: 2607, mhz: "66", bytes_per_clock: 0.176, mb_per_s: 12.0, book1_bytes: None },
];

impl Row {
    /// What a filter is matched against, and the row's key in the results.
    pub fn name(&self) -> String {
        format!("{} {}", self.device.name(), self.core)
    }

    /// The core for `input`, and the packets to send it. Any table is Huffman, trained on `input`.
    pub fn prepare(&self, input: &str) -> (Core, Vec<Vec<u8>>) {
        let plain = read(input);
        let mut words = self.core.split(' ');
        let kind = words.next().expect("a core");
        let mut options = CoreOptions::default();
        while let Some(flag) = words.next() {
            let mut value = || words.next().expect("a value");
            match flag {
                "--or-bits" => options.or_bits = true,
                "--table-port" => options.table_port = true,
                "--lanes" => options.lanes = value().parse().expect("a number"),
                "--block" => options.block = Some(value().parse().expect("a number")),
                "--format" if value() == "gzip" => options.format = Format::Gzip,
                "--dynamic" => {
                    let name = value();
                    let mut codings = [Coding::Huffman, Coding::ShannonFano].into_iter();
                    options.dynamic = codings.find(|coding| coding.name() == name);
                }
                _ => panic!("{}: {flag} is not understood", self.core),
            }
        }
        let mut trained = options.clone();
        if options.dynamic.is_none() {
            trained.table = Some(Table::train(Coding::Huffman, &plain[0]));
        }
        let core = |kind, options| Core::new(kind, options).expect("a valid core");
        match kind {
            "encoder" => (core(CoreKind::Encoder, trained), plain),
            "compressor" => (core(CoreKind::Compressor, trained), plain),
            "or-bits" => (core(CoreKind::OrBits, options), plain),
            "audio-compressor" => (core(CoreKind::AudioCompressor, options), plain),
            "decompressor" => {
                let file = core(CoreKind::Compressor, trained).model(&plain[0]);
                let file = file.expect("a code for every byte");
                (core(CoreKind::Decompressor, options), vec![file])
            }
            _ => panic!("{kind} is not a core"),
        }
    }
}

fn read(input: &str) -> Vec<Vec<u8>> {
    let file = |name: String| corpus_file(&name).expect("main has checked for the corpus");
    if input != MUSIC {
        return vec![file(format!("calgary/{input}"))];
    }
    let samples = |name| {
        let mut wav = file(format!("audio/{name}.wav"));
        assert_eq!(&wav[36..40], b"data", "{name} has a plain 44-byte header");
        wav.split_off(44)
    };
    MUSIC_FILES.map(samples).into()
}
