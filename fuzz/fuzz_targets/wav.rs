//! Any bytes as a WAV file: whatever is taken comes back whole.
#![no_main]

use fanocore::audio::{PcmTrainer, WavAnalyzer};
use fanocore::{Method, Pcm, compress, decompress};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let method = [Method::Auto, Method::WavHuffman, Method::WavShannonFano][bytes.len() % 3];
    match compress(bytes, method) {
        Ok(file) => assert_eq!(decompress(&file, None).unwrap(), bytes),
        Err(_) => assert!(method.is_audio()),
    }
    let mut analyzer = WavAnalyzer::default();
    analyzer.push(bytes);
    let _ = analyzer.finish();
    let mut trainer = PcmTrainer::new(Pcm::default()).unwrap();
    let _ = trainer.push(bytes).and_then(|()| trainer.end_recording());
});
