//! Reads and decompresses on a second thread, while the first one parses.

use std::io::{self, Cursor, Read};
use std::sync::mpsc::{Receiver, sync_channel};

use super::compression::Reader;

const BLOCK_BYTES: u64 = 1 << 18;
const BLOCKS_AHEAD: usize = 2;

pub struct ReadAhead {
    blocks: Receiver<io::Result<Vec<u8>>>,
    block: Cursor<Vec<u8>>,
    ended: bool,
}

impl ReadAhead {
    /// The thread ends with the input, or at its next block once this is dropped.
    pub fn new(mut inner: Reader<'static>) -> io::Result<Self> {
        let (sender, blocks) = sync_channel(BLOCKS_AHEAD);
        std::thread::Builder::new().spawn(move || {
            loop {
                let mut block = Vec::with_capacity(BLOCK_BYTES as usize);
                let read = (&mut inner).take(BLOCK_BYTES).read_to_end(&mut block);
                let goes_on = matches!(read, Ok(len) if len as u64 == BLOCK_BYTES);
                if sender.send(read.map(|_| block)).is_err() || !goes_on {
                    return;
                }
            }
        })?;
        Ok(Self {
            blocks,
            block: Cursor::default(),
            ended: false,
        })
    }
}

impl Read for ReadAhead {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        if self.block.position() == self.block.get_ref().len() as u64 && !self.ended {
            // Only a short block ends the input, so a thread that has died is no end.
            let block = self.blocks.recv().map_err(io::Error::other)??;
            self.ended = (block.len() as u64) < BLOCK_BYTES;
            self.block = Cursor::new(block);
        }
        self.block.read(out)
    }
}
