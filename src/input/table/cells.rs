//! The cells of a row as a spreadsheet saves them: a quoted one may hold separators and line ends.

use csv_core::{ReadFieldResult, Reader, ReaderBuilder};

pub struct Cells {
    reader: Reader,
    /// The latest row, trimmed.
    pub row: Vec<Vec<u8>>,
    /// What there is so far of a cell.
    cell: Vec<u8>,
    is_whole: bool,
}

impl Cells {
    pub fn new(separator: u8) -> Self {
        Self {
            reader: ReaderBuilder::new().delimiter(separator).build(),
            row: Vec::new(),
            cell: Vec::new(),
            is_whole: true,
        }
    }

    /// Takes a line that is not empty, and says whether it ends a row.
    pub fn take(&mut self, line: &[u8]) -> bool {
        if self.is_whole {
            self.row.clear();
        }
        self.is_whole = false;
        self.feed(line);
        self.feed(b"\n");
        self.is_whole
    }

    fn feed(&mut self, mut bytes: &[u8]) {
        let mut buffer = [0; 256];
        while !bytes.is_empty() {
            let (result, read, written) = self.reader.read_field(bytes, &mut buffer);
            bytes = &bytes[read..];
            self.cell.extend_from_slice(&buffer[..written]);
            if let ReadFieldResult::Field { record_end } = result {
                self.row.push(self.cell.trim_ascii().to_vec());
                self.cell.clear();
                self.is_whole = record_end;
            }
        }
    }
}
