//! Fast paths, each held equal to the plain model by seeded properties.
//!
//! [`Level`] picks among them at run time. The files here are safe and portable; `x86` holds the
//! vector code, and all the `unsafe`.

pub mod bench;
mod canonical;
mod histogram;
mod lanes;
mod level;
mod or_bits;
mod packer;
#[cfg(test)]
pub(crate) mod strategies;
mod stream;
#[cfg(all(target_arch = "x86_64", feature = "std"))]
mod x86;

pub(crate) use level::Level;
pub(crate) use or_bits::Portable;
pub(crate) use packer::put_codes;
pub(crate) use stream::decode_to_end;

/// The next `N` bytes of `input`, made up with zeros in `spare` if it is shorter. A loop can then
/// load whole words, and check once afterwards that it used no more than there was.
#[inline(always)]
pub(crate) fn padded<'a, const N: usize>(
    input: &'a [u8],
    spare: &'a mut Option<[u8; N]>,
) -> &'a [u8; N] {
    input.first_chunk().unwrap_or_else(|| {
        let spare = spare.insert([0; N]);
        spare[..input.len()].copy_from_slice(input);
        spare
    })
}
