//! The analysis against what the compressor and the cores really produce.

use fanocore::analysis::{Analysis, Analyzer, Options};
use fanocore::{CoreKind, FrameOptions, Method, Pcm, compress};
use fanocore_testkit as kit;

fn analyze_with(data: &[u8], sample: Option<u64>) -> Analysis {
    let mut options = Options::default();
    (options.patterns, options.sample) = (true, sample);
    let mut analyzer = Analyzer::new(options);
    data.chunks(99_991).for_each(|piece| analyzer.push(piece));
    analyzer.finish()
}

/// For what does not depend on the methods, which are slow.
fn analyze_quickly(data: &[u8]) -> Analysis {
    analyze_with(data, Some(100))
}

fn assert_sizes_are_real(analysis: &Analysis, data: &[u8]) {
    for trial in &analysis.trials {
        let mut options = FrameOptions::default();
        (options.method, options.or_bits) = (trial.method, trial.or_bits);
        let file = compress(data, options).unwrap();
        let sizes = [trial.size.original, trial.size.coded].map(|size| size as usize);
        assert_eq!(sizes, [data.len(), file.len()], "{:?}", trial.method);
        assert_eq!(trial.failure, None);
    }
}

fn tone() -> Vec<u8> {
    let level = |time: u16| ((f64::from(time / 2) / 20.0).sin() * 9000.0) as i16;
    let samples: Vec<u8> = (0..40_000).flat_map(|t| level(t).to_le_bytes()).collect();
    let header = Pcm::default().wav_header(44_100, Some(samples.len() as u64));
    [&header[..], &samples].concat()
}

#[test]
fn sizes_are_those_of_real_files() {
    for length in [0, 1, 5000, 1 << 20, (1 << 20) + 1000] {
        let data = kit::sparse(length, 1);
        let analysis = analyze_with(&data, None);
        assert_eq!(analysis.trials.len(), 13);
        assert_sizes_are_real(&analysis, &data);
        assert_eq!(analysis.advice.is_some(), length > 0);
    }
}

#[test]
fn a_sample_limits_the_methods_and_not_the_statistics() {
    let data = kit::skewed(50_000, 1);
    let analysis = analyze_with(&data, Some(7000));
    assert_sizes_are_real(&analysis, &data[..7000]);
    assert_eq!(analysis.statistics.total, 50_000);
}

#[test]
fn the_advice_follows_the_data() {
    let text = kit::skewed(200_000, 1);
    let shifted = text.iter().map(|byte| byte ^ 0x80);
    let drifting: Vec<u8> = text.iter().copied().chain(shifted).collect();
    // Whether a core pays, builds its own tables, and has OR-bits.
    let cases = [
        (text, [true, false, false]),
        (kit::sparse(200_000, 1), [true, false, true]),
        (drifting, [true, true, false]),
        (kit::noise(200_000, 1), [false, false, false]),
    ];
    for (data, expected) in cases {
        let advice = analyze_quickly(&data).advice.unwrap();
        let core = &advice.recommended.core;
        let dynamic = core.options().dynamic.is_some();
        assert_eq!(
            [advice.core_pays(), dynamic, advice.or_bits_pays()],
            expected
        );
        assert_eq!(
            advice.recommended.size.coded,
            core.model(&data).unwrap().len() as u64
        );
        assert!(!advice.sampled);
    }
}

#[test]
fn advice_on_a_long_stream_comes_from_all_of_it() {
    let data = [vec![0; 4 << 20], kit::noise(4 << 20, 1)].concat();
    let advice = analyze_quickly(&data).advice.unwrap();
    assert!(advice.sampled);
    assert!((0.49..0.53).contains(&advice.recommended.size.ratio().unwrap()));
}

#[test]
fn the_profile_shows_where_the_entropy_changes() {
    let data = [b"ab".repeat(50_176), b"abcd".repeat(25_100)].concat();
    let profile = analyze_quickly(&data).profile;
    assert_eq!(profile.window, 1024);
    assert_eq!(profile.entropy, [[1.0; 98], [2.0; 98]].concat());
}

#[test]
fn patterns_are_counted() {
    let patterns = analyze_quickly(b"call 1-800-555-1212,     or 911  RRRRRR ooo")
        .patterns
        .unwrap();
    let strings = [
        patterns.numeric_strings,
        patterns.blank_runs,
        patterns.other_runs,
    ];
    let found = strings.map(|it| [it.count, it.bytes, it.saved]);
    assert_eq!(found, [[1, 15, 5], [1, 5, 3], [1, 6, 3]]);
    assert_eq!(patterns.numerals, 18);
    assert_eq!(patterns.pairs[..2], [(*b"  ", 5), (*b"RR", 5)]);
}

#[test]
fn a_wav_file_gets_the_audio_methods_and_core() {
    let wav = tone();
    let analysis = analyze_with(&wav, None);
    assert_sizes_are_real(&analysis, &wav);
    assert!(
        analysis
            .trials
            .iter()
            .any(|trial| trial.method == Method::Audio)
    );
    assert_eq!(analysis.wav.unwrap().channels.len(), 2);
    let recommended = analysis.advice.unwrap().recommended;
    assert_eq!(recommended.core.kind(), CoreKind::AudioCompressor);
    assert_eq!(
        recommended.size.coded,
        recommended.core.model(&wav[44..]).unwrap().len() as u64
    );
}

#[test]
fn a_wav_file_that_is_not_pcm_is_analyzed_as_bytes() {
    let mut float = tone();
    float[20] = 3;
    let analysis = analyze_with(&float, None);
    assert!(analysis.wav.is_none());
    assert_eq!(analysis.trials.len(), 13);
    assert_sizes_are_real(&analysis, &float);
}
