//! `decompressor --format gzip`, `zlib` and `deflate`, against the model and against zlib; and
//! the same inflater behind `--format fano --window`.

#[path = "inflate/frames.rs"]
mod frames;
#[path = "inflate/peers.rs"]
mod peers;
#[path = "inflate/refusals.rs"]
mod refusals;
mod suite;
#[path = "inflate/writer.rs"]
mod writer;

use fanocore::methods::lz77::Effort;
use fanocore::{CoreKind, Encoding, Format, FrameOptions, Method};
use fanocore_sim::Stimulus;
use fanocore_testkit::{corpus_files, noise, repeats, skewed, sparse};
use peers::{LEVEL_6, window};
use std::sync::LazyLock;
use suite::{Bench, timed};
use writer::*;

fn bench(format: Format, window: Option<usize>, output_bytes: usize) -> Bench {
    Bench::new(&suite::core(CoreKind::Decompressor, |options| {
        (options.format, options.window) = (format, window);
        options.output_bytes = (output_bytes > 1).then_some(output_bytes);
    }))
}

static GZIP: LazyLock<Bench> = LazyLock::new(|| bench(Format::Gzip, None, 1));
static SMALL: LazyLock<Bench> = LazyLock::new(|| bench(Format::Zlib, Some(4096), 1));
static WIDE: LazyLock<Bench> = LazyLock::new(|| bench(Format::Gzip, None, 4));
static BARE: LazyLock<Bench> = LazyLock::new(|| bench(Format::Deflate, Some(1024), 2));

fn benches() -> impl Iterator<Item = &'static Bench> {
    let all = [&GZIP, &SMALL, &WIDE, &BARE].into_iter();
    all.map(|bench| &**bench).filter(|bench| !bench.is_spared)
}

/// Checks that zlib, the model and the core take the same packets and give the same bytes, up to
/// any fault, and that the host's fast reader gives those of the good ones. Returns how many are good.
#[track_caller]
fn agrees(bench: &Bench, packets: &[Vec<u8>]) -> usize {
    let verdicts = peers::judge(&bench.core, packets);
    let (mut good, mut bad) = (Vec::new(), Vec::new());
    for (index, (packet, (is_good, bytes))) in packets.iter().zip(&verdicts).enumerate() {
        let model = bench.core.model(packet).map(drop);
        assert_eq!(model.is_ok(), *is_good, "packet {index}: {model:?}");
        if *is_good && bench.core.options().format != Format::Deflate {
            let on_the_host = fanocore::decompress(packet, None);
            assert!(on_the_host.as_ref() == Ok(bytes), "packet {index}");
        }
        [&mut bad, &mut good][usize::from(*is_good)].push(packet.clone());
    }
    let run = bench.check(&timed(packets, 1));
    for (index, (answer, (is_good, bytes))) in run.answers.iter().zip(&verdicts).enumerate() {
        // Python loses the byte of the call that finds a fault.
        let most = bytes.len() + usize::from(!is_good);
        let is_same = answer.bytes.starts_with(bytes) && answer.bytes.len() <= most;
        assert!(is_same, "packet {index} has other bytes than zlib's");
    }
    if !good.is_empty() {
        bench.check(&Stimulus::new(&good));
    }
    // `error` stays high, so each fault needs a run of its own.
    let after = Writer::default().stored(true, b"next").wrapped(&bench.core);
    for (packet, seed) in bad.iter().zip(0..) {
        let run = bench.check(&Stimulus::new([packet, &after]).seed(seed));
        assert!(run.error_at <= run.answers[0].beats.last().copied());
    }
    good.len()
}

#[track_caller]
fn takes(bench: &Bench, packets: &[Vec<u8>]) {
    assert_eq!(agrees(bench, packets), packets.len());
}

#[track_caller]
fn refuses(bench: &Bench, packets: &[Vec<u8>]) {
    assert_eq!(agrees(bench, packets), 0);
}

/// Checks that each packet gives its bytes.
#[track_caller]
fn gives<'a>(bench: &Bench, packets: &[Vec<u8>], plain: impl Iterator<Item = &'a Vec<u8>>) {
    let run = bench.check(&Stimulus::new(packets));
    assert_eq!(run.error_at, None);
    assert!(run.answers.iter().map(|answer| &answer.bytes).eq(plain));
}

/// Text, repeats, zeros and noise, so that a writer uses every kind of block.
fn mixed(length: usize, seed: u64) -> Vec<u8> {
    let parts = [skewed, |n, seed| repeats(n, 32_768, seed), sparse, noise];
    parts.map(|part| part(length / 4, seed)).concat()
}

#[test]
fn streams() {
    GZIP.stream_suite();
}

#[test]
fn streams_with_a_small_window() {
    SMALL.stream_suite();
}

#[test]
fn streams_four_bytes_wide() {
    WIDE.stream_suite();
}

#[test]
fn streams_with_no_wrapper() {
    BARE.stream_suite();
}

#[test]
fn zlib_at_every_level_strategy_and_memory_level() {
    for (bench, turn) in benches().zip(0..) {
        // Each core has a quarter of them, with no flush, or a partial, sync, full or block flush.
        let job = |n: usize| {
            let settings = [n / 45, n / 9 % 5, 1 + n % 9, [0, 1, 2, 0, 3, 5, 0][n % 7]];
            (settings.map(|value| value as u8), mixed(1200, n as u64))
        };
        let jobs = Vec::from_iter((turn..450).step_by(4).map(job));
        let packets = peers::compress(&bench.core, &jobs);
        gives(bench, &packets, jobs.iter().map(|job| &job.1));
    }
}

#[test]
fn gzip_libdeflate_and_zopfli() {
    use peers::{LIBDEFLATE, PIGZ};
    let data = [mixed(20_000, 1), repeats(50_000, 32_768, 2)].concat();
    let levels = [(peers::GZIP, 1), (peers::GZIP, 9), (PIGZ, 11)].into_iter();
    let levels = levels.chain([1, 6, 12].map(|level| (LIBDEFLATE, level)));
    let packets = Vec::from_iter(levels.map(|(tool, level)| peers::gzip(tool, level, &data)));
    for bench in [&GZIP, &WIDE] {
        gives(bench, &packets, packets.iter().map(|_| &data));
    }
}

#[test]
fn the_hosts_own_lz77_with_the_cores_window() {
    let data = [mixed(8000, 1), repeats(40_000, 32_768, 2)].concat();
    for bench in benches() {
        let mut options = FrameOptions::default();
        options.method = Method::Lz77(Effort::new(Some(window(&bench.core)), None).unwrap());
        let encoding = Encoding::Deflate(bench.core.options().format, options);
        let packet = fanocore::compress(&data, encoding).unwrap();
        gives(bench, &[packet], [&data].into_iter());
    }
}

fn generated(streams: std::ops::Range<u64>) {
    for (bench, offset) in benches().zip((0..).map(|n| n << 32)) {
        let stream = |seed| random_stream(seed + offset, window(&bench.core)).wrapped(&bench.core);
        takes(bench, &Vec::from_iter(streams.clone().map(stream)));
    }
}

#[test]
fn generated_streams() {
    generated(0..60);
}

#[test]
#[ignore = "make bench"]
fn many_generated_streams() {
    generated(60..1500);
}

#[test]
fn the_corners_of_a_header() {
    let (a, start) = (Token::Symbol(97), Writer::default);
    let only_the_end = lengths(257, &[(256, 1)]);
    let literals = lengths(258, &[(97, 1), (256, 2), (257, 2)]);
    let code = lengths(19, &[(1, 2), (2, 2), (16, 2), (18, 2)]);
    let (one, two, zeros) = ((1, 0, 0), (2, 0, 0), |count: u32| (18, count - 11, 7));
    let same_crosses = [one, zeros(138), zeros(117), two, (16, 2, 2)];
    let zeros_cross = [one, zeros(138), zeros(117), one, zeros(30), one];
    let streams = [
        start().dynamic(true, [&only_the_end, &[0]], &[END]),
        start().dynamic(true, [&literals, &[0; 30]], &[a, END]),
        start().dynamic(true, [&literals, &[1]], &[a, copy(3, 1), END]),
        start().dynamic(true, [&literals, &[0, 1, 0]], &[a, a, copy(3, 2), END]),
        start()
            .header(true, [258, 4], &code, &same_crosses)
            .put(0b010, 3),
        start()
            .header(true, [286, 2], &code, &zeros_cross)
            .put(0b10, 2),
    ];
    for bench in benches() {
        let packets = streams
            .iter()
            .zip([0, 0, 0, 0, 1, 1])
            .map(|(stream, zeros)| {
                let mut stream = stream.clone();
                stream.plain.extend(vec![0; zeros]);
                stream.wrapped(&bench.core)
            });
        takes(bench, &Vec::from_iter(packets));
    }
}

#[test]
fn every_length_every_near_distance_and_the_whole_window() {
    for bench in benches() {
        let reach = window(&bench.core);
        let mut tokens = vec![copy(259, reach), copy(258, reach), copy(3, reach - 1)];
        for distance in (1..=40).chain((6..reach.ilog2()).flat_map(|n| [1 << n, (1 << n) + 1])) {
            for length in [3, 4, 5, 6, 9, 23] {
                let fresh = noise(1 + length % 3, (distance * length) as u64);
                tokens.extend(fresh.into_iter().map(|byte| Token::Symbol(byte.into())));
                tokens.extend([copy(length, distance), copy(length, reach - distance + 1)]);
            }
        }
        tokens.extend((3..=259).map(|length| copy(length, reach - 3 * length)));
        tokens.push(END);
        // Long matches come first, so that the queue is full and the copier never waits.
        let stream = Writer::default().stored(false, &noise(reach, 1));
        let stream = stream.fixed(false, &[&[copy(259, reach); 30][..], &[END]].concat());
        let stream = stream.fixed(true, &tokens);
        gives(
            bench,
            &[stream.wrapped(&bench.core)],
            [&stream.plain].into_iter(),
        );
    }
}

#[test]
fn the_longest_stored_block_and_a_full_queue() {
    let stream = Writer::default().stored(false, &noise(65_535, 1));
    let stream = stream.stored(true, &noise(32_768, 2));
    for bench in benches() {
        let stimulus = Stimulus::new([stream.wrapped(&bench.core)]).stalls(0, 80);
        assert!(bench.check(&stimulus).answers[0].bytes == stream.plain);
    }
}

#[test]
fn a_member_whose_length_has_twenty_bits_and_more() {
    let tokens = [vec![Token::Symbol(7)], vec![copy(258, 1); 4100], vec![END]].concat();
    let stream = Writer::default().fixed(true, &tokens);
    for bench in benches().filter(|bench| bench.core.options().format == Format::Gzip) {
        let packet = stream.wrapped(&bench.core);
        gives(bench, &[packet], [&stream.plain].into_iter());
    }
}

#[test]
fn every_optional_field_of_a_gzip_header() {
    let stream = random_stream(3, 1024);
    let headers = (0..32).flat_map(|flags| [0, 1, 9].map(|size| gzip_header(flags, size)));
    let headers = headers.chain([256, 0x8001, 0x7fff].map(|size| gzip_header(6, size)));
    let packets = Vec::from_iter(headers.map(|header| stream.member(&header)));
    takes(&GZIP, &packets);
    takes(&WIDE, &packets[..96]);
}

#[test]
fn several_streams_in_a_packet_with_zeros_after_any() {
    for bench in benches() {
        let most = [7, 1][usize::from(bench.core.options().format == Format::Deflate)];
        let stream = |n: usize| {
            let stream = Writer::default().stored(true, &noise(n * n % 11, n as u64));
            [stream.wrapped(&bench.core), vec![0; n % 3 * (n % 7)]].concat()
        };
        let packet = |first| Vec::from_iter((first..=first + first % most).flat_map(stream));
        takes(bench, &Vec::from_iter((0..40).map(packet)));
    }
}

#[test]
fn all_but_the_last_beat_leaves_after_a_sync_flush() {
    let data = skewed(900, 1);
    for bench in benches() {
        let packet = peers::compress(&bench.core, &[([6, 0, 8, 2], data.clone())]).remove(0);
        let flushed = 4 + packet
            .windows(4)
            .position(|w| w == [0, 0, 255, 255])
            .unwrap();
        let mut stimulus = Stimulus::new([packet]);
        stimulus.pauses = vec![(0, flushed, 20_000)];
        let beats = bench.check(&stimulus).answers.remove(0).beats;
        let early = beats.iter().filter(|&&clock| clock < 20_000).count();
        assert_eq!(early, 300 / bench.core.output_bytes() - 1);
    }
}

fn clocks(bench: &Bench, stream: &Writer) -> u64 {
    let run = bench.check(&Stimulus::new([stream.wrapped(&bench.core)]));
    assert_eq!(run.error_at, None);
    run.clocks()
}

/// The figures of the datasheet.
#[test]
fn clock_counts() {
    let (a, start) = (Token::Symbol(97), Writer::default);
    let ladder = Vec::from_iter((0..15).map(|n| (n, n as u8 + 1)).chain([(256, 15)]));
    let ladder = lengths(257, &ladder);
    let repeated = |token, count| [vec![a], vec![token; count], vec![END]].concat();
    let deep = |symbol, n| start().dynamic(true, [&ladder, &[0]], &repeated(symbol, n)[1..]);
    // The distance has 4 bits of code and 13 extra ones.
    let far_codes = [
        lengths(258, &[(256, 1), (257, 1)]),
        lengths(30, &[(0, 1), (1, 2), (2, 3), (3, 4), (29, 4)]),
    ];
    let window = start().stored(false, &[0; 32_768]);
    let far = |n| repeated(copy(3, 32_768), n).split_off(1);
    let streams: [&dyn Fn(usize) -> Writer; 8] = [
        &|n| start().stored(true, &noise(n, 1)),
        &|n| start().fixed(true, &repeated(a, n)),
        &|n| start().fixed(true, &repeated(copy(3, 1), n)),
        &|n| start().fixed(true, &repeated(copy(259, 1), n)),
        &|n| (window.clone()).dynamic(true, [&far_codes[0], &far_codes[1]], &far(n)),
        &|n| deep(Token::Symbol(14), n),
        &|n| {
            (0..n)
                .fold(start(), |w, _| w.fixed(false, &[END]))
                .fixed(true, &[END])
        },
        &|n| {
            (0..n)
                .fold(start(), |w, _| w.stored(false, &[]))
                .stored(true, &[])
        },
    ];
    let measure = |bench: &Bench| {
        let each = |stream: &dyn Fn(usize) -> Writer| {
            (clocks(bench, &stream(200)) - clocks(bench, &stream(100)) + 50) / 100
        };
        let empty = [start().stored(true, &[]), start().fixed(true, &[END])];
        (
            streams.map(each),
            empty.map(|stream| clocks(bench, &stream)),
        )
    };
    assert_eq!(
        [measure(&GZIP), measure(&WIDE)],
        [
            ([1, 2, 4, 258, 4, 14, 10, 27], [228, 1933]),
            ([1, 1, 2, 65, 3, 13, 10, 27], [237, 1942])
        ]
    );
}

#[test]
fn the_clocks_that_a_table_takes() {
    let literals = [[8; 226].as_slice(), &[9; 60]].concat();
    let no_runs = [
        [7, 9, 9, 8].repeat(48),
        [9, 9, 8].repeat(8),
        [8, 9].repeat(32),
    ]
    .concat();
    let sparse = lengths(257, &[(256, 1)]);
    let ladder = Vec::from_iter((1..=14).chain([15, 15]));
    for bench in [&GZIP, &WIDE] {
        let table = |codes: [&[u8]; 2]| {
            let block = |writer: Writer, last| writer.dynamic(last, codes, &[END]);
            let two = block(block(Writer::default(), false), true);
            clocks(bench, &two) - clocks(bench, &block(Writer::default(), true))
        };
        let taken = [
            table([&sparse, &[0]]),
            table([&literals, &ladder]),
            table([&no_runs, &ladder]),
        ];
        let most = [1400, 2250, 2050];
        assert!((0..3).all(|n| taken[n] <= most[n]), "{taken:?}");
    }
}

/// While long matches are copied, the reader fills the queue with literals, at two clocks each.
#[test]
fn the_queue_lets_the_reader_run_ahead() {
    let (matches, literals) = (vec![copy(258, 1); 16], vec![Token::Symbol(97); 3000]);
    for (bench, tokens) in [(&GZIP, 830..=900), (&SMALL, 415..=450)] {
        let time = |parts: [&[Token]; 2]| {
            let tokens = [&literals[..1], parts[0], parts[1], &[END]].concat();
            clocks(bench, &Writer::default().fixed(true, &tokens))
        };
        let apart = time([&matches, &[]]) + time([&[], &literals]);
        let ahead = (apart - time([&[], &[]]) - time([&matches, &literals])) / 2;
        assert!(tokens.contains(&ahead), "{ahead} tokens");
    }
}

#[test]
fn the_calgary_files_at_their_rates() {
    let files = corpus_files("calgary").into_iter();
    let joined = Vec::from_iter(files.flat_map(|(_, bytes)| bytes));
    if joined.is_empty() {
        return;
    }
    for (bench, floor) in [(&GZIP, 0.95), (&SMALL, 0.9), (&WIDE, 1.8)] {
        let packets = peers::compress(&bench.core, &[(LEVEL_6, joined.clone())]);
        let run = bench.check(&Stimulus::new(packets));
        let rate = joined.len() as f64 / run.clocks() as f64;
        println!("{rate:.4} bytes a clock");
        assert!(run.answers[0].bytes == joined && rate >= floor, "{rate}");
    }
}
