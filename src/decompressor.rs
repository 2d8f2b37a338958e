//! Decodes `.fano` files.

use crate::bits::{take_array, take_bytes};
use crate::frame::layout::*;
use crate::frame::{Header, Trailer};
use crate::{Core, Error, Table, audio, encoder, or_bits};
use alloc::{format, vec::Vec};

/// The bytes that a `.fano` file, or several joined, stands for. `table` serves frames that carry
/// only a fingerprint.
pub fn decompress(mut file: &[u8], table: Option<&Table>) -> Result<Vec<u8>, Error> {
    let mut out = Vec::new();
    let mut number = 0;
    loop {
        let header = Header::read(&mut file)?;
        if header != Header::new(header.frame_type, header.or_bits, number) {
            return Err(Error::Corrupt("a frame is missing"));
        }
        let start = out.len();
        let trailer = if header.frame_type >= FIRST_SIZED_TYPE {
            crate::sized::read(header, &mut file, &mut out)?
        } else if header.or_bits {
            let mut plain = Vec::new();
            or_bits::decode_into(&mut file, 4 * MAX_STREAMED_BYTES, &mut plain)?;
            streamed_body(header, &mut &plain[..], table, &mut out)?
        } else {
            streamed_body(header, &mut file, table, &mut out)?
        };
        if trailer != Trailer::of(&out[start..], trailer.last) {
            return Err(Error::Corrupt("CRC mismatch"));
        }
        number = if trailer.last { 0 } else { number + 1 };
        if trailer.last && file.is_empty() {
            return Ok(out);
        }
    }
}

/// What the `decompressor` core emits for a packet.
pub(crate) fn decompressor(core: &Core, packet: &[u8]) -> Result<Vec<u8>, Error> {
    decompress(packet, core.options().table.as_ref())
}

fn streamed_body(
    header: Header,
    input: &mut &[u8],
    given: Option<&Table>,
    out: &mut Vec<u8>,
) -> Result<Trailer, Error> {
    match header.frame_type {
        TYPE_RAW => {
            let length = u16::from_le_bytes(take_array(input)?);
            out.extend_from_slice(take_bytes(input, length.into())?);
        }
        TYPE_TABLE => {
            let table = Table::unpack(input)?;
            encoder::decode_to_end(&table, input, MAX_STREAMED_BYTES, out)?;
        }
        TYPE_FINGERPRINT => {
            let fingerprint = u32::from_le_bytes(take_array(input)?);
            let table = given.filter(|table| table.fingerprint() == fingerprint);
            let table = table.ok_or_else(|| {
                Error::Table(format!(
                    "needs the table with fingerprint {fingerprint:08x}"
                ))
            })?;
            encoder::decode_to_end(table, input, MAX_STREAMED_BYTES, out)?;
        }
        TYPE_PCM => audio::decode_pcm_body(input, out)?,
        other => return Err(Error::Unsupported(format!("method {other} is unknown"))),
    }
    Trailer::read(input)
}
