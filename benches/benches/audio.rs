//! The audio methods and the model of `audio-compressor` beside `flac`: sizes on the corpus and on
//! generated signals, then speed on one thread.
//!
//! `flac` is timed as a process, through files in a temporary folder, so its figures include a
//! start of about a millisecond. Ours include the CRC, as its include the MD5.

use fanocore::{Core, CoreKind, CoreOptions, Method, compress, decompress};
use fanocore_bench::{best_times, processor};
use fanocore_testkit::corpus_files;
use fanocore_testkit::signals::{RATE, Signal};
use std::f64::consts::TAU;
use std::hint::black_box;
use std::path::Path;
use std::process::Command;

const HEADER: usize = 44;

/// Runs `flac` on the file `input` and returns the size of `output`.
fn flac(options: &[&str], input: &Path, output: &Path) -> usize {
    let mut command = Command::new("flac");
    command.args(["--totally-silent", "--force", "-o"]);
    let status = command.arg(output).args(options).arg(input).status();
    let status = status.expect("flac is needed: install the flac package");
    assert!(status.success(), "flac {options:?} failed");
    output.metadata().expect("flac's output").len() as usize
}

fn level(level: &str) -> [&str; 4] {
    [
        level,
        "--no-padding",
        "--no-seektable",
        "--channel-map=none",
    ]
}

fn checked_size(original: &[u8], packed: &[u8]) -> usize {
    assert!(decompress(packed, None).expect("a sound file") == original);
    packed.len()
}

/// The size of the core's answer to the samples of `wav`, if it takes their like.
fn core_size(wav: &[u8]) -> Option<usize> {
    let mut options = CoreOptions::default();
    (options.pcm.channels, options.pcm.bits) = (wav[22], wav[34]);
    let core = Core::new(CoreKind::AudioCompressor, options).ok()?;
    let packed = core.model(&wav[HEADER..]).expect("any samples");
    Some(checked_size(&wav[HEADER..], &packed))
}

fn generated() -> Vec<(String, Vec<u8>)> {
    const FRAMES: usize = 3 * RATE as usize;
    let stereo = |sample: &dyn Fn(usize, usize) -> f64| Signal::new(FRAMES, 2, sample);
    let tone = |hertz: f64, frame: usize| (TAU * hertz * frame as f64 / f64::from(RATE)).sin();
    let music = Signal::music(FRAMES, 2, 1);
    let at = |frame: usize, channel: usize| music.samples[2 * frame + channel];
    let hiss = fanocore_testkit::noise(2 * FRAMES, 2);
    let hiss =
        |frame: usize, channel: usize| (f64::from(hiss[2 * frame + channel]) - 127.5) / 128.0;
    let files = [
        ("notes, 8 bits", music.wav(8)),
        ("notes, 16 bits", music.wav(16)),
        ("notes, 24 bits", music.wav(24)),
        ("notes, 32 bits", music.wav(32)),
        ("notes, 6 channels", Signal::music(FRAMES, 6, 3).wav(16)),
        ("notes, clipped", stereo(&|n, c| 8.0 * at(n, c)).wav(16)),
        ("notes, both alike", stereo(&|n, _| at(n, 0)).wav(16)),
        (
            "notes, alike but for dither",
            stereo(&|n, c| at(n, 0) + hiss(n, c) / 32768.0).wav(16),
        ),
        (
            "notes with pauses",
            stereo(&|n, c| at(n, c) * (n / 20_000 % 2) as f64).wav(16),
        ),
        (
            "two tones, 24 bits",
            stereo(&|n, c| 0.9 * tone([997.0, 10_007.0][c], n)).wav(24),
        ),
        (
            "sweep",
            stereo(&|n, c| 0.7 * tone(20.0 + n as f64 / 15.0, n + 9 * c)).wav(16),
        ),
        ("square", Signal::square(FRAMES, 2, 50).wav(16)),
        ("white noise", stereo(&hiss).wav(8)),
        ("silence", stereo(&|_, _| 0.0).wav(16)),
    ];
    files.map(|(name, wav)| (name.to_owned(), wav)).into()
}

/// Prints a row for each file, and returns the rows.
fn sizes(files: &[(String, Vec<u8>)], folder: &Path) -> Vec<[usize; 8]> {
    println!(
        "\n| file | WAV | `wav-huffman` | `wav-shannon-fano` | `audio` | `flac -5` | `flac -8` | core | `flac -0` |"
    );
    println!("|---|{}", "--:|".repeat(8));
    let (input, output) = (folder.join("in.wav"), folder.join("out.flac"));
    let row = |(name, wav): &(String, Vec<u8>)| {
        std::fs::write(&input, wav).expect("a temporary file");
        let ours = |method| checked_size(wav, &compress(wav, method).expect("PCM"));
        let peer = |setting| flac(&level(setting), &input, &output);
        let row = [
            wav.len(),
            ours(Method::WavHuffman),
            ours(Method::WavShannonFano),
            ours(Method::Audio),
            peer("-5"),
            peer("-8"),
            core_size(wav).unwrap_or(0),
            peer("-0"),
        ];
        print_row(name, row);
        row
    };
    files.iter().map(row).collect()
}

fn print_row(name: &str, sizes: [usize; 8]) {
    let cell = |size| {
        if size > 0 {
            format!("{size}")
        } else {
            "-".into()
        }
    };
    println!("| {name} | {} |", sizes.map(cell).join(" | "));
}

fn speed(name: &str, wav: &[u8], folder: &Path) {
    let [input, packed, output] = ["in.wav", "in.flac", "out"].map(|name| folder.join(name));
    std::fs::write(&input, wav).expect("a temporary file");
    flac(&level("-8"), &input, &packed);
    let pack = |method| compress(black_box(wav), method).expect("PCM");
    let (predicted, direct) = (pack(Method::Audio), pack(Method::WavHuffman));
    let times = best_times([
        &mut || drop(pack(Method::Audio)),
        &mut || drop(black_box(decompress(&predicted, None))),
        &mut || drop(pack(Method::WavHuffman)),
        &mut || drop(black_box(decompress(&direct, None))),
        &mut || _ = flac(&level("-8"), &input, &output),
        &mut || _ = flac(&["-d"], &packed, &output),
    ]);
    let bytes_a_second = u32::from_le_bytes([wav[28], wav[29], wav[30], wav[31]]);
    let seconds = (wav.len() - HEADER) as f64 / f64::from(bytes_a_second);
    let cells = times.map(|time| format!("{:.0}", seconds / time.as_secs_f64()));
    println!("| {name} | {} |", cells.join(" | "));
}

fn main() {
    let folder = tempfile::tempdir().expect("a temporary folder");
    let (corpus, generated) = (corpus_files("audio"), generated());
    println!("Sizes in bytes.");
    if !corpus.is_empty() {
        let rows = sizes(&corpus, folder.path());
        let named = corpus.iter().zip(rows);
        let music = named.filter(|((name, _), _)| name.contains("stereo16"));
        let add =
            |sum: [usize; 8], (_, row): (_, [usize; 8])| std::array::from_fn(|i| sum[i] + row[i]);
        print_row("the 16-bit stereo music", music.fold([0; 8], add));
    }
    sizes(&generated, folder.path());

    println!("\nTimes real time, on one thread of {}.\n", processor());
    println!("| file | `audio` | back | `wav-huffman` | back | `flac -8` | back |");
    println!("|---|{}", "--:|".repeat(6));
    for (name, wav) in corpus.iter().chain(&generated[1..3]) {
        speed(name, wav, folder.path());
    }
}
