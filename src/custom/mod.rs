//! Users' own statistics, with their frequent answers stored beside an index that is already built.

mod folds;
mod internal;

pub use internal::InternalUtility;

use std::fmt;
use std::path::Path;
use std::sync::Arc;

use rayon::prelude::*;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use crate::escape::quoted;
use crate::format::{Container, Kind, Writer};
use crate::shard::Shard;
use crate::stats::operator::combine_all;
use crate::sys::spool::Scratch;
use crate::{Error, ErrorKind, Index, Matches, Operator, Position, Region, Result};
use folds::{Collect, LetterFold, LetterValues, Summarize, tabulate};

type Answer<'a, A> = Box<dyn Fn(&Matches<'_>) -> Result<A> + Send + Sync + 'a>;
/// Works out the answers of all frequent substrings, in the table's order.
type Tabulate<'a, A> = Box<dyn Fn() -> Result<Vec<A>> + Send + Sync + 'a>;

/// A statistic of your own on one index, whose frequent answers are not stored yet.
///
/// [`attach`](Self::attach) works them out, and [`load`](Self::load) reads them back. After that no
/// pattern of m letters costs more than m·τ occurrences. Neither a joined index nor a weighted
/// sequence takes one.
///
/// ```
/// # fn main() -> sufstat::Result<()> {
/// use sufstat::{Builder, Question, Source};
///
/// let index = Builder::new().tau(1).build([Source::record("r", "ACGACGTTTTACG")])?;
/// let widest = Question::from_occurrences(&index, |found| {
///     found.windows(2).map(|pair| pair[1].start - pair[0].start).max()
/// })?
/// .attach()?;
/// assert_eq!(widest.answer(&index.search("AC"))?, Some(7));
/// # Ok(()) }
/// ```
#[must_use]
pub struct Question<'a, A> {
    index: &'a Index,
    answer: Answer<'a, A>,
    tabulate: Tabulate<'a, A>,
}

fn shard_of(index: &Index) -> Result<&Shard> {
    index.whole("a statistic of your own")
}

impl<'a, A: Clone + Send + 'a> Question<'a, A> {
    /// Any function of a pattern's occurrences, which come in text order.
    ///
    /// Attaching calls it on the occurrences of every frequent substring: about 10·n in all for a
    /// genome, but up to n²/τ on a periodic text.
    pub fn from_occurrences(
        index: &'a Index,
        function: impl Fn(&[Region]) -> A + Send + Sync + 'a,
    ) -> Result<Self> {
        let shard = shard_of(index)?;
        let function = Arc::new(function);
        let for_table = function.clone();
        Ok(Self {
            index,
            answer: Box::new(move |matches| Ok(function(&matches.locate()?))),
            tabulate: Box::new(move || tabulate(shard, || Collect::new(shard, &*for_table))),
        })
    }

    /// Any way of answering a pattern, such as a reporting structure of your own, which can get
    /// the pattern from [`Matches::letters`]. Attaching calls it once for each frequent substring.
    pub fn from_reporter(
        index: &'a Index,
        reporter: impl Fn(&Matches<'_>) -> Result<A> + Send + Sync + 'a,
    ) -> Result<Self> {
        let shard = shard_of(index)?;
        let reporter = Arc::new(reporter);
        let for_table = reporter.clone();
        let tabulate = move || {
            let mut frequent = Vec::new();
            shard.for_each_frequent(
                |_| true,
                |substring| {
                    frequent.push(substring);
                    Ok(())
                },
            )?;
            frequent.sort_unstable();
            frequent
                .into_par_iter()
                .map(|substring| for_table(&index.matches_of(substring)))
                .collect()
        };
        Ok(Self {
            index,
            answer: Box::new(move |matches| reporter(matches)),
            tabulate: Box::new(tabulate),
        })
    }

    /// Works out the answers of the frequent substrings, on the current rayon pool. This holds
    /// the text, packed, and about two more bytes a letter.
    pub fn attach(self) -> Result<Answers<'a, A>> {
        let stored = (self.tabulate)()?;
        self.with(stored)
            .ok_or_else(|| Error::damaged("the index", "its table and its text disagree"))
    }

    fn with(self, stored: Vec<A>) -> Option<Answers<'a, A>> {
        let whole = stored.len() as u64 == self.index.shards[0].table.entries();
        whole.then(|| Answers {
            index: self.index,
            answer: self.answer,
            stored,
        })
    }

    /// Reads the answers that [`Answers::save`] wrote under this `name`. Those of another index,
    /// or of another name, are refused.
    pub fn load(self, path: impl AsRef<Path>, name: &str) -> Result<Answers<'a, A>>
    where
        A: DeserializeOwned,
    {
        let file = Container::open(path.as_ref())?;
        let refuse = |why: String| {
            Err(Error::new(
                ErrorKind::Damaged,
                format_args!("{}: {why}", file.label),
            ))
        };
        if file.kind != Kind::Answers {
            return refuse("this is an index, not a file of saved answers".into());
        }
        let saved: Saved = file.meta()?;
        if saved.index != self.index.shards[0].file.identity {
            return refuse(
                "these answers belong to another index; attach the question again".into(),
            );
        }
        if saved.name != name {
            return refuse(format!(
                "these answers are to {}, not {}",
                quoted(saved.name.as_bytes()),
                quoted(name.as_bytes())
            ));
        }
        match postcard::take_from_bytes(&file.checked_section("answers")?) {
            Ok((stored, [])) => self
                .with(stored)
                .ok_or_else(|| file.damaged("it has the wrong number of answers")),
            _ => refuse("these answers are of another type".into()),
        }
    }
}

impl<'a, V: Clone + Send + Sync + 'a> Question<'a, Option<V>> {
    /// A value for each occurrence, combined by an operator; `None` without an occurrence.
    /// Attaching takes as many steps as for [`from_occurrences`](Self::from_occurrences).
    pub fn summary(
        index: &'a Index,
        operator: impl Operator<Value = V> + 'a,
        value: impl Fn(Region) -> V + Send + Sync + 'a,
    ) -> Result<Self> {
        let shard = shard_of(index)?;
        let shared = Arc::new((operator, value));
        let for_table = shared.clone();
        Ok(Self {
            index,
            answer: Box::new(move |matches| {
                let (operator, value) = &*shared;
                Ok(combine_all(
                    operator,
                    matches.locate()?.into_iter().map(value),
                ))
            }),
            tabulate: Box::new(move || {
                let (operator, value) = &*for_table;
                tabulate(shard, || Summarize::new(shard, operator, value))
            }),
        })
    }

    /// A value for each position, combined by an operator over all letters of all occurrences;
    /// `None` without an occurrence.
    ///
    /// Attaching takes Õ(n√n) time on any text. The question keeps one value for every 8 positions.
    pub fn over_letters(
        index: &'a Index,
        operator: impl Operator<Value = V> + 'a,
        value: impl Fn(Position) -> V + Send + Sync + 'a,
    ) -> Result<Self> {
        let shard = shard_of(index)?;
        let values = Arc::new(LetterValues::new(shard, operator, value)?);
        let for_table = values.clone();
        let answer = move |matches: &Matches<'_>| {
            let mut each = Vec::new();
            for region in matches.locate()? {
                each.push(values.fold(index.place(region)?.range));
            }
            Ok(combine_all(&values.operator, each))
        };
        Ok(Self {
            index,
            answer: Box::new(answer),
            tabulate: Box::new(move || tabulate(shard, || LetterFold::new(&for_table))),
        })
    }
}

impl<'a> Question<'a, Option<f64>> {
    /// [`over_letters`](Self::over_letters) with the index's weights as the values, for
    /// [`Sum`](crate::Sum), [`Min`](crate::Min), [`Max`](crate::Max) or an operator of your own.
    pub fn over_weights(
        index: &'a Index,
        operator: impl Operator<Value = f64> + 'a,
    ) -> Result<Self> {
        let shard = shard_of(index)?;
        let weights = shard.weights()?;
        Self::over_letters(index, operator, move |Position { record, offset }| {
            let position = shard.records().extent(record).start + offset;
            weights.sum(position..position + 1)
        })
    }
}

/// The `meta` section of saved answers. These names are the file format.
#[derive(Serialize, Deserialize)]
struct Saved {
    name: String,
    index: u64,
}

/// A [`Question`] with its frequent answers stored.
pub struct Answers<'a, A> {
    index: &'a Index,
    answer: Answer<'a, A>,
    stored: Vec<A>,
}

impl<A: Clone> Answers<'_, A> {
    /// The stored answer if the pattern is frequent; otherwise the question is asked.
    pub fn answer(&self, matches: &Matches<'_>) -> Result<A> {
        if !std::ptr::eq(matches.index, self.index) {
            return Err(Error::usage(
                "the pattern was searched in another index than the question is on",
            ));
        }
        // What is stored is about linear records.
        if matches.is_circular {
            return (self.answer)(matches);
        }
        let Some(entry) = matches.table_entry(0)? else {
            return (self.answer)(matches);
        };
        let stored = self.stored.get(entry as usize).cloned();
        stored.ok_or_else(|| self.index.shards[0].damaged())
    }

    /// Saves the stored answers, whole or not at all. The `name` stands for the question, which
    /// cannot be saved: change it when the question changes, and old files will be refused.
    pub fn save(&self, path: impl AsRef<Path>, name: &str) -> Result<()>
    where
        A: Serialize,
    {
        if let Some(index) = Container::open(path.as_ref())
            .ok()
            .filter(|old| old.kind != Kind::Answers)
        {
            return Err(Error::usage(format_args!(
                "{}: saving here would overwrite an index; choose another name",
                index.label
            )));
        }
        let bytes = postcard::to_stdvec(&self.stored).map_err(|cause| {
            Error::usage(format_args!("the answers cannot be serialized: {cause}"))
        })?;
        let mut out = Writer::to_file(path.as_ref(), Scratch::default())?;
        out.bytes("answers", &bytes)?;
        out.meta(&Saved {
            name: name.to_owned(),
            index: self.index.shards[0].file.identity,
        })?;
        out.finish(Kind::Answers).map(drop)
    }
}

impl<A> fmt::Debug for Question<'_, A> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Question").finish_non_exhaustive()
    }
}

impl<A> fmt::Debug for Answers<'_, A> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Answers")
            .field("stored", &self.stored.len())
            .finish_non_exhaustive()
    }
}
