//! A set of integers, as `Sparse` is, but with 16 bits for each member. That is a few bits more, and
//! lets a look-up compare them all at once, which makes locating half as fast again.

use std::ops::Range;

use bytes::Bytes;

use super::vectors::{AT_ONCE, count_ascending};
use crate::Result;
use crate::format::{Container, Writer};
use crate::succinct::bits::{low_mask, width_of};
use crate::succinct::{Packed, PackedWriter};
use crate::sys::cpu::prefetch_near;
use crate::sys::spool::Spool;

pub struct Set {
    /// The low `shift` bits of each member, and then `AT_ONCE` zeros.
    lows: Bytes,
    /// Entry `k`: how many members are below `k << shift`.
    directory: Packed,
    shift: u32,
}

/// For four to eight members in each entry of the directory.
fn shift_for(members: u64, bound: u64) -> u32 {
    width_of(bound / (members / 4 + 1)).min(16)
}

impl Set {
    /// Its members, and all that is looked up, are below `bound`.
    pub fn load(file: &Container, name: &str, bound: u64) -> Result<Self> {
        let lows = file.section_of::<u16>(name)?;
        let members = (lows.len() / 2).saturating_sub(AT_ONCE);
        Ok(Self {
            lows,
            directory: Packed::load(file, &format!("{name}.dir"))?,
            shift: shift_for(members as u64, bound),
        })
    }

    /// `members` holds ascending words.
    pub fn write(out: &mut Writer, name: &str, members: &Spool, bound: u64) -> Result<()> {
        let len = members.len() / 8;
        let shift = shift_for(len, bound);
        let mut lows = out.scratch.spool();
        let mut directory = PackedWriter::new(&out.scratch, len);
        let mut reader = members.reader();
        while let Some([member]) = reader.words()? {
            while directory.len() <= member >> shift {
                directory.push(lows.len() / 2)?;
            }
            lows.push(&((member & low_mask(shift)) as u16).to_le_bytes())?;
        }
        while directory.len() <= (bound >> shift) + 1 {
            directory.push(len)?;
        }
        lows.push(&[0; 2 * AT_ONCE])?;
        out.spooled(name, lows)?;
        directory.finish(out, &format!("{name}.dir"))
    }

    #[inline(always)]
    fn lows(&self) -> &[u16] {
        bytemuck::cast_slice(&self.lows)
    }

    #[inline(always)]
    fn low_bits(&self, value: u64) -> u16 {
        (value & ((1 << self.shift) - 1)) as u16
    }

    /// The ranks of the members that have the high bits of `value`. It starts loading them.
    #[inline(always)]
    pub fn near(&self, value: u64) -> Range<u64> {
        let entry = value >> self.shift;
        let first = self.directory.get(entry);
        prefetch_near(self.lows(), first as usize);
        first..self.directory.get(entry.wrapping_add(1))
    }

    /// The rank of the last member that is at most `value`, given those `near` it.
    #[inline(always)]
    pub fn last_up_to(&self, value: u64, near: &Range<u64>) -> Option<u64> {
        let lows = self.lows().get(near.start as usize..)?;
        let len = near.end.checked_sub(near.start)?;
        let count = count_ascending(lows, len as usize, self.low_bits(value))?;
        (near.start + count as u64).checked_sub(1)
    }

    #[inline(always)]
    pub fn rank_if_member(&self, value: u64) -> Option<u64> {
        let near = self.near(value);
        let rank = self.last_up_to(value, &near)?;
        let is_equal = u16::from_le(*self.lows().get(rank as usize)?) == self.low_bits(value);
        (is_equal & (rank >= near.start)).then_some(rank)
    }
}
