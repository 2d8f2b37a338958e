//! zstd's Huffman stage alone, on 32 KiB blocks.
//!
//! zstd does not publish these functions, so they are declared here as version 1.5.7 has them, and
//! `zstd-sys` is pinned.

use std::ffi::{c_int, c_uint};
use zstd_sys::ZSTD_isError;

const BLOCK: usize = 32 * 1024;
/// More than either direction needs.
const WORKSPACE_WORDS: usize = 2048;
/// zstd's default longest code, and the longest that its decoding table is sized for.
const TABLE_LOG: c_uint = 11;
const MAX_TABLE_LOG: u32 = 12;

unsafe extern "C" {
    fn HUF_compress4X_repeat(
        destination: *mut u8,
        capacity: usize,
        source: *const u8,
        length: usize,
        max_symbol: c_uint,
        table_log: c_uint,
        workspace: *mut u64,
        workspace_bytes: usize,
        table: *mut usize,
        repeat: *mut c_int,
        flags: c_int,
    ) -> usize;

    fn HUF_decompress4X_hufOnly_wksp(
        table: *mut u32,
        destination: *mut u8,
        length: usize,
        source: *const u8,
        source_length: usize,
        workspace: *mut u64,
        workspace_bytes: usize,
        flags: c_int,
    ) -> usize;
}

/// 1 lets zstd use BMI2.
fn flags() -> c_int {
    #[cfg(target_arch = "x86_64")]
    return is_x86_feature_detected!("bmi2").into();
    #[cfg(not(target_arch = "x86_64"))]
    0
}

pub struct ZstdHuffman<'a> {
    data: &'a [u8],
    /// The coded blocks, end to end.
    coded: Vec<u8>,
    /// Their sizes: the block's own if it is stored, and 1 if it is one byte repeated.
    sizes: Vec<usize>,
    workspace: Vec<u64>,
}

impl<'a> ZstdHuffman<'a> {
    pub fn new(data: &'a [u8]) -> Self {
        Self {
            data,
            coded: vec![0; data.len() + BLOCK],
            sizes: Vec::new(),
            workspace: vec![0; WORKSPACE_WORDS],
        }
    }

    pub fn size(&self) -> usize {
        self.sizes.iter().sum()
    }

    pub fn encode(&mut self) {
        self.sizes.clear();
        let mut room = &mut self.coded[..];
        let mut table = [0; 257];
        for block in self.data.chunks(BLOCK) {
            // Each block carries its own table, as the decoding function requires.
            let mut repeat = 0;
            // SAFETY: each pointer comes with its buffer's length, and the table is full size.
            let size = checked(unsafe {
                HUF_compress4X_repeat(
                    room.as_mut_ptr(),
                    room.len(),
                    block.as_ptr(),
                    block.len(),
                    255,
                    TABLE_LOG,
                    self.workspace.as_mut_ptr(),
                    size_of_val(&self.workspace[..]),
                    table.as_mut_ptr(),
                    &mut repeat,
                    flags(),
                )
            });
            if size == 0 {
                room[..block.len()].copy_from_slice(block);
            }
            let size = if size == 0 { block.len() } else { size };
            self.sizes.push(size);
            room = &mut room[size..];
        }
    }

    pub fn decode(&mut self, out: &mut [u8]) {
        let mut rest = &self.coded[..];
        let mut table = [0; 1 + (1 << MAX_TABLE_LOG)];
        for (block, &size) in out.chunks_mut(BLOCK).zip(&self.sizes) {
            let coded = rest.split_off(..size).expect("what `encode` wrote");
            // The first word tells zstd how large the table is.
            table[0] = MAX_TABLE_LOG * 0x0100_0001;
            if size == block.len() {
                block.copy_from_slice(coded);
            } else if size == 1 {
                block.fill(coded[0]);
            } else {
                // SAFETY: each pointer comes with its length, and the table states its own.
                checked(unsafe {
                    HUF_decompress4X_hufOnly_wksp(
                        table.as_mut_ptr(),
                        block.as_mut_ptr(),
                        block.len(),
                        coded.as_ptr(),
                        coded.len(),
                        self.workspace.as_mut_ptr(),
                        size_of_val(&self.workspace[..]),
                        flags(),
                    )
                });
            }
        }
    }
}

fn checked(result: usize) -> usize {
    // SAFETY: the function only compares its argument with a constant.
    assert_eq!(unsafe { ZSTD_isError(result) }, 0, "zstd failed");
    result
}
