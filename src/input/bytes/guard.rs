//! Holds reading to the memory cap. A decompressor's window, or a table's rows, may grow past what
//! was planned for.

use std::io;

use crate::sys::memory::{self, MIB};
use crate::{Error, Setting};

/// Counts the bytes of one stream, and looks at the memory after each MiB.
#[derive(Clone, Copy, Default)]
pub struct Guard {
    cap: Option<u64>,
    /// The size up to which the decoder doubles its buffer.
    window: u64,
    done: u64,
}

impl Guard {
    pub fn new(cap: Option<u64>) -> Self {
        // A cap that nothing could meet is refused after reading, when the least one is known.
        let cap = cap.filter(|&cap| memory::resident() + 8 * MIB < cap);
        Self {
            cap,
            window: 0,
            done: 0,
        }
    }

    pub fn with_window(self, window: u64) -> Self {
        Self {
            window,
            done: 0,
            ..self
        }
    }

    pub fn advance(&mut self, bytes: usize) -> io::Result<()> {
        let before = self.done;
        self.done += bytes as u64;
        let Some(cap) = self.cap.filter(|_| self.done / MIB > before / MIB) else {
            return Ok(());
        };
        let buffer = self.done.next_power_of_two();
        let doubles_soon = buffer < self.window && self.done + 2 * MIB > buffer;
        let coming = if doubles_soon {
            buffer.max(4 * MIB)
        } else {
            4 * MIB
        };
        if memory::resident() + coming <= cap {
            return Ok(());
        }
        Err(io::Error::other(Error::memory(format_args!(
            "reading it takes more memory than {} allows; raise that, or decompress the file first",
            Setting::MaxMemory.mention()
        ))))
    }
}
