//! Work that is stopped fails, wherever it has got to, and leaves nothing behind.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use fastrand::Rng;

use super::texts::{Text, noise};
use crate::{Breakdown, Builder, Error, ErrorKind, Event, Matching, Request, Stat, Stop};

#[test]
fn a_build_stops_at_any_report_and_keeps_the_older_index() {
    let text = Text::dna(noise(&mut Rng::with_seed(1), b"ACGT", 9000).repeat(3));
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("x.sfs");
    std::fs::write(&path, "older").unwrap();
    for last_report in 1.. {
        let stop = Stop::new();
        let reports = Arc::new(AtomicUsize::new(0));
        let seen = reports.clone();
        let builder = Builder::new().stop_on(&stop).on_event(move |event| {
            if matches!(event, Event::Progress { .. })
                && seen.fetch_add(1, Relaxed) + 1 == last_report
            {
                stop.stop();
            }
        });
        let Err(error) = builder.build_file(text.sources(), &path) else {
            assert!(reports.load(Relaxed) < last_report && last_report > 10);
            return;
        };
        assert_eq!(error.kind(), ErrorKind::Stopped);
        assert_eq!(std::fs::read(&path).unwrap(), b"older");
        assert_eq!(folder.path().read_dir().unwrap().count(), 1);
    }
}

#[test]
fn a_stopped_query_gives_no_wrong_answer() {
    let letters = [vec![b'N'; 1 << 22], b"ACGT".to_vec()].concat();
    let index = Text::dna(letters).build(Builder::new());
    for stat in [Stat::COUNT, Stat::LAST] {
        let stop = Stop::new();
        let query = index.prepare(&Request::new([stat]).stop_on(&stop)).unwrap();
        // In the middle of reading the text.
        let matching = Matching::new().mismatches(2).on_event(move |_| stop.stop());
        let found = index.search_with(["ACC"], &matching).unwrap();
        let kind = |error: Error| error.kind();
        assert_eq!(
            query.answer(&found[0]).map_err(kind),
            Err(ErrorKind::Stopped)
        );
        assert_eq!(
            query.locate(&found).next().unwrap().map_err(kind),
            Err(ErrorKind::Stopped)
        );
        let mut patterns = query.patterns(&Matching::new()).unwrap();
        patterns.add("A").unwrap();
        let counted = patterns.count(Breakdown::new(), |_: &mut (), _| {}, Ok);
        assert_eq!(counted.map_err(kind), Err(ErrorKind::Stopped));
    }
}
