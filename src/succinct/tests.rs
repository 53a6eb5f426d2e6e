use super::*;
use crate::Result;
use crate::format::{Container, Kind, Writer};
use crate::sys::spool::Scratch;

const LENGTHS: [u64; 13] = [0, 1, 2, 31, 32, 33, 63, 64, 65, 1023, 1024, 1025, 2100];

/// Writes through tiny spools, so that every structure also crosses into a temporary file.
fn written(write: impl FnOnce(&mut Writer) -> Result<()>) -> Container {
    let mut out =
        Writer::to_memory(Scratch::in_folder(&std::env::temp_dir(), 100).unwrap()).unwrap();
    write(&mut out).unwrap();
    out.finish(Kind::Index).unwrap()
}

fn values(len: u64, width: u32) -> Vec<u64> {
    let mut rng = fastrand::Rng::with_seed(len << 8 | u64::from(width));
    (0..len)
        .map(|_| rng.u64(..) & bits::low_mask(width))
        .collect()
}

#[test]
fn packed_integers_of_every_width_read_back() {
    for (len, width) in LENGTHS
        .into_iter()
        .flat_map(|len| (0..=64).map(move |width| (len, width)))
    {
        let values = values(len, width);
        let file = written(|out| PackedWriter::write(out, "x", values.iter().copied()));
        let packed = Packed::load(&file, "x").unwrap();
        assert_eq!(
            (0..packed.len())
                .map(|index| packed.get(index))
                .collect::<Vec<_>>(),
            values
        );
    }
}

#[test]
fn sorted_integers_rank_past_32_bits() {
    for (len, width) in LENGTHS
        .into_iter()
        .flat_map(|len| [0, 3, 12, 33, 36].map(|width| (len, width)))
    {
        let mut values = values(len, width);
        values.sort_unstable();
        let file = written(|out| {
            let mut sorted = SortedWriter::new(&out.scratch);
            for &value in &values {
                sorted.push(value)?;
            }
            sorted.finish(out, "x")
        });
        let sorted = Sorted::load(&file, "x").unwrap();
        for bound in values
            .iter()
            .flat_map(|&v| [v.saturating_sub(1), v, v + 1])
            .chain([0, u64::MAX])
        {
            assert_eq!(
                sorted.count_up_to(bound),
                values.partition_point(|&v| v <= bound) as u64
            );
        }
    }
}

#[test]
fn a_sparse_set_ranks_its_members_and_no_others() {
    for len in LENGTHS {
        for width in [0, 3, 12, 33, 36] {
            let mut members = values(len, width);
            members.sort_unstable();
            members.dedup();
            let file = written(|out| {
                let mut sorted = SortedWriter::new(&out.scratch);
                for &member in &members {
                    sorted.push(member)?;
                }
                sorted.finish_sparse(out, "x")
            });
            let sparse = Sparse::load(&file, "x").unwrap();
            let near = members
                .iter()
                .flat_map(|&v| [v.saturating_sub(1), v, v + 1]);
            for value in near.chain([0, u64::MAX]) {
                let rank = members.binary_search(&value).ok().map(|rank| rank as u64);
                assert_eq!(sparse.rank_if_member(value), rank);
                assert_eq!(
                    sparse.count_up_to(value),
                    members.partition_point(|&member| member <= value) as u64
                );
            }
        }
    }
}

#[test]
fn rank_and_select_invert_each_other() {
    for (len, width) in LENGTHS
        .into_iter()
        .flat_map(|len| [6, 11, 17].map(|width| (len, width)))
    {
        let ones: std::collections::BTreeSet<u64> = values(len, width).into_iter().collect();
        let file = written(|out| {
            let mut bits = RankedBitsWriter::new(&out.scratch, len);
            for &at in &ones {
                bits.set(at)?;
            }
            bits.finish(out, "x")
        });
        let bits = RankedBits::load(&file, "x").unwrap();
        assert_eq!(bits.ones(), ones.len() as u64);
        for (rank, &at) in (0..).zip(&ones) {
            assert_eq!(bits.rank_if_set(at), Some(rank));
            assert_eq!(bits.rank_if_set(at + 1).is_some(), ones.contains(&(at + 1)));
            assert_eq!(
                [bits.select_from(rank, 0), bits.select_from(rank, at)],
                [Some(at); 2]
            );
        }
    }
}

#[test]
fn columns_read_back() {
    for len in LENGTHS {
        let rows: Vec<[u64; 4]> = values(len, 64)
            .iter()
            .map(|&v| [v, 0, (1 << 35) + v % 5, v % 2])
            .collect();
        let file = written(|out| {
            let mut columns = ColumnsWriter::new(&out.scratch, 4);
            for row in &rows {
                columns.push(row)?;
            }
            columns.finish(out, "x")
        });
        let columns = Columns::load(&file, "x").unwrap();
        assert_eq!(columns.rows(), len);
        assert!(
            (0..)
                .zip(&rows)
                .all(|(index, row)| columns.row(index).take(4).eq(*row))
        );
    }
}

#[test]
fn minima_agree_with_a_scan() {
    let mut rng = fastrand::Rng::with_seed(1);
    for len in LENGTHS.into_iter().skip(1).chain([33_000]) {
        let values = values(len, 14);
        let file = written(|out| {
            let mut minima = MinimaWriter::new(&out.scratch);
            for &value in &values {
                minima.push(value)?;
            }
            minima.finish(out, "x")
        });
        let minima = Minima::load(&file, "x").unwrap();
        for _ in 0..200 {
            let at = rng.u64(..len);
            let bound = 1 << rng.u32(..15);
            let below = |&index: &u64| values[index as usize] < bound;
            assert_eq!(minima.next_below(at, bound), (at..len).find(below));
            assert_eq!(minima.previous_below(at, bound), (0..=at).rfind(below));
            let end = rng.u64(at..=len);
            assert_eq!(
                minima.min(at..end),
                (at..end)
                    .map(|index| values[index as usize])
                    .min()
                    .unwrap_or(u64::MAX)
            );
        }
    }
}
