//! The frames of a zstd file, one after another.

use std::io::{self, BufRead, Read};

use ruzstd::decoding::errors::{FrameDecoderError, ReadFrameHeaderError};
use ruzstd::decoding::{BlockDecodingStrategy, FrameDecoder};

use super::guard::Guard;
use super::members::{skip_exactly, skip_padding};

/// What `zstd --long=31` writes.
const LARGEST_WINDOW: u64 = 1 << 31;
const LARGEST_BLOCK: usize = 1 << 17;

pub struct ZstdFrames<R> {
    raw: R,
    frame: Option<FrameDecoder>,
    guard: Guard,
}

impl<R: BufRead> ZstdFrames<R> {
    pub fn new(raw: R, guard: Guard) -> Self {
        Self {
            raw,
            frame: None,
            guard,
        }
    }

    /// Starts the next frame, or passes over one that is to be skipped.
    fn start_frame(&mut self) -> io::Result<()> {
        // A decoder that is used again would reserve the whole window at once.
        let mut frame = FrameDecoder::new();
        frame.set_max_window_size(LARGEST_WINDOW);
        match frame.init(&mut self.raw) {
            Ok(()) => {
                self.frame = Some(frame);
                self.guard = self.guard.with_window(2 * LARGEST_WINDOW);
            }
            Err(FrameDecoderError::ReadFrameHeaderError(ReadFrameHeaderError::SkipFrame {
                length,
                ..
            })) => {
                skip_exactly(&mut self.raw, length.into())?;
            }
            Err(cause) => return Err(io::Error::other(cause)),
        }
        Ok(())
    }
}

impl<R: BufRead> Read for ZstdFrames<R> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        loop {
            let Some(frame) = &mut self.frame else {
                if !skip_padding(&mut self.raw)? {
                    return Ok(0);
                }
                self.start_frame()?;
                continue;
            };
            if frame.can_collect() > 0 {
                // Bytes come out once the window is full, so it has stopped growing.
                self.guard = self.guard.with_window(0);
                return frame.read(out);
            }
            if frame.is_finished() {
                let stated = frame.get_checksum_from_data();
                if stated.is_some() && stated != frame.get_calculated_checksum() {
                    return Err(io::Error::other("it fails its checksum"));
                }
                self.frame = None;
            } else {
                self.guard.advance(LARGEST_BLOCK)?;
                frame
                    .decode_blocks(&mut self.raw, BlockDecodingStrategy::UptoBlocks(1))
                    .map_err(io::Error::other)?;
            }
        }
    }
}
