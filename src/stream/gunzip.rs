//! Reads any gzip file: `flate2` decodes each member, and this finds where the next one starts.

use super::Step;
use crate::Error;
use flate2::write::GzDecoder;
use std::io::Write;

/// The two bytes of RFC 1952, and its only method.
pub(super) const MAGIC: [u8; 3] = [0x1f, 0x8b, 8];

#[derive(Debug, Default)]
pub(super) struct Gunzip {
    /// None between members.
    member: Option<GzDecoder<Vec<u8>>>,
}

impl Gunzip {
    pub(super) fn step(
        &mut self,
        input: &mut &[u8],
        end: bool,
        out: &mut Vec<u8>,
    ) -> Result<Step, Error> {
        if input.is_empty() && !end {
            return Ok(Step::Waiting);
        }
        let Some(member) = &mut self.member else {
            return self.find_member(input, end);
        };
        if input.is_empty() {
            // The decoder cannot tell a cut from a wrong trailer.
            member
                .try_finish()
                .map_err(|_| Error::Corrupt("the gzip member is cut short, or fails its CRC"))?;
        } else {
            let taken = member
                .write(input)
                .and_then(|taken| member.flush().map(|()| taken));
            out.append(member.get_mut());
            match taken.map_err(|_| Error::Corrupt("the gzip member is damaged"))? {
                0 => member
                    .try_finish()
                    .map_err(|_| Error::Corrupt("the gzip member fails its CRC"))?,
                taken => {
                    *input = &input[taken..];
                    return Ok(Step::Working);
                }
            }
        }
        out.append(member.get_mut());
        self.member = None;
        Ok(Step::Working)
    }

    fn find_member(&mut self, input: &mut &[u8], end: bool) -> Result<Step, Error> {
        // Tapes and block devices pad with zeros, which gzip passes over too.
        *input = &input[input.iter().take_while(|&&byte| byte == 0).count()..];
        match input.first() {
            None if end => Ok(Step::Done),
            None => Ok(Step::Waiting),
            Some(&first) if first == MAGIC[0] => {
                self.member = Some(GzDecoder::new(Vec::new()));
                Ok(Step::Working)
            }
            Some(_) => Err(Error::Corrupt("other data follows the last gzip member")),
        }
    }
}
