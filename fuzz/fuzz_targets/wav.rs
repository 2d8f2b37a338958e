//! Any bytes as a WAV file: whatever is taken comes back whole.
#![no_main]

use fanocore::audio::{PcmTrainer, WavAnalyzer};
use fanocore::{Method, Pcm, compress, decompress};

// All share one parser, so the jobs that walk tables of 65,536 samples take few of the turns.
libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    match crc32fast::hash(bytes) % 64 {
        0 => round_trip(bytes, Method::WavHuffman),
        1 => round_trip(bytes, Method::WavShannonFano),
        2 => {
            let mut analyzer = WavAnalyzer::default();
            analyzer.push(bytes);
            let _ = analyzer.finish();
        }
        3..16 => {
            let mut trainer = PcmTrainer::new(Pcm::default()).unwrap();
            let _ = trainer.push(bytes).and_then(|()| trainer.end_recording());
        }
        _ => round_trip(bytes, Method::Auto),
    }
});

fn round_trip(bytes: &[u8], method: Method) {
    match compress(bytes, method) {
        Ok(file) => assert_eq!(decompress(&file, None).unwrap(), bytes),
        Err(_) => assert!(method.is_audio()),
    }
}
