//! Notices an alignment: a record with `-` between its letters.

#[derive(Clone, Copy, Default, PartialEq)]
pub enum Dashes {
    #[default]
    BeforeLetters,
    AfterLetter,
    AfterDash,
    BetweenLetters,
}

impl Dashes {
    /// Takes the next letters of a record.
    #[inline]
    pub fn take(&mut self, letters: &[u8]) {
        // Without a dash, one letter tells as much as all.
        let letters = match memchr::memchr(b'-', letters) {
            Some(_) => letters,
            None => letters.get(..1).unwrap_or_default(),
        };
        for &letter in letters {
            *self = match (*self, letter) {
                (Self::AfterLetter, b'-') => Self::AfterDash,
                (_, b'-') => *self,
                (Self::AfterDash | Self::BetweenLetters, _) => Self::BetweenLetters,
                _ => Self::AfterLetter,
            };
        }
    }

    pub fn end_record(&mut self) {
        if *self != Self::BetweenLetters {
            *self = Self::BeforeLetters;
        }
    }
}
