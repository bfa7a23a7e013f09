//! A paused run of any model: an 8-byte mark, the format version and a CRC-32 of the rest (4 bytes
//! each, little endian), then the revision of the numerics, the subject and the [samples](Stored),
//! encoded by postcard. Version 1 has no revision, and its samples are of revision 1.

use super::samples::{Sampling, Stored, put};
use crate::error::{Error, Result};

/// What a checkpoint starts with.
pub const CHECKPOINT_MARK: &[u8; 8] = b"SEEPAGE\x1a";
static CRC: crc::Crc<u32> = crc::Crc::<u32>::new(&crc::CRC_32_ISO_HDLC);

pub struct Checkpoint {
    pub numerics: u32,
    /// What the samples are of, as JSON.
    pub subject: String,
    pub samples: Stored,
}

impl Checkpoint {
    pub(super) fn write(numerics: u32, subject: &str, run: &Sampling) -> Vec<u8> {
        let mut bytes = [&CHECKPOINT_MARK[..], &[0; 8]].concat();
        put(&(numerics, subject), &mut bytes);
        let version = Stored::write(&run.state, run.is_weighted(), &mut bytes);
        let (head, body) = bytes[CHECKPOINT_MARK.len()..].split_at_mut(8);
        head.copy_from_slice([version, CRC.checksum(body)].map(u32::to_le_bytes).as_flattened());
        bytes
    }

    pub fn read(bytes: &[u8]) -> Result<Self> {
        let damaged = || Error::input("the checkpoint is damaged");
        let rest = bytes
            .strip_prefix(CHECKPOINT_MARK)
            .ok_or_else(|| Error::input("this is not a Seepage checkpoint, or it is damaged"))?;
        let (version, rest) = rest.split_first_chunk().ok_or_else(damaged)?;
        let (checksum, body) = rest.split_first_chunk().ok_or_else(damaged)?;
        let (version, latest) = (u32::from_le_bytes(*version), Stored::LATEST_VERSION);
        if !(1..=latest).contains(&version) {
            return Err(Error::input(format!(
                "the checkpoint has version {version}, and this Seepage reads up to version \
                 {latest}"
            )));
        }
        if u32::from_le_bytes(*checksum) != CRC.checksum(body) {
            return Err(damaged());
        }
        let (numerics, body) = match version {
            1 => (1, body),
            _ => postcard::take_from_bytes(body).map_err(|_| damaged())?,
        };
        let (subject, body) = postcard::take_from_bytes(body).map_err(|_| damaged())?;
        Ok(Self { numerics, subject, samples: Stored::read(version, body).map_err(|_| damaged())? })
    }
}
