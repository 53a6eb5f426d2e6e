//! No damage to a saved file does harm, and neither does an input that fuzzing found.

use sufstat::Index;

mod saved;
#[path = "fuzz/targets.rs"]
mod targets;

use saved::{golden, saved_files};

#[test]
fn any_cut_is_refused_at_open_and_any_flipped_bit_by_verify() {
    let bytes = std::fs::read(golden("v1/dna.sfs")).unwrap();
    let copy = tempfile::NamedTempFile::new().unwrap();
    for at in 0..bytes.len() {
        std::fs::write(&copy, &bytes[..at]).unwrap();
        assert!(Index::open(&copy).is_err(), "cut at {at}");
        std::fs::write(
            &copy,
            [&bytes[..at], &[bytes[at] ^ 1 << (at % 8)], &bytes[at + 1..]].concat(),
        )
        .unwrap();
        assert!(
            Index::open(&copy).and_then(|index| index.verify()).is_err(),
            "flipped at {at}"
        );
    }
}

#[test]
fn no_damage_makes_a_query_panic_or_hang() {
    let mut rng = fastrand::Rng::with_seed(1);
    let mut opened = 0;
    let files = saved_files("sfs");
    for bytes in files.iter().map(|file| std::fs::read(file).unwrap()) {
        for _ in 0..80 {
            let mut damaged = bytes.clone();
            for _ in 0..rng.usize(1..6) {
                let start = rng.usize(48..bytes.len());
                let len = rng.choice([1, 1, 8, 40]).unwrap();
                let byte = rng.u8(..);
                for slot in damaged[start..].iter_mut().take(len) {
                    *slot = [byte, 0, 255][start % 3];
                }
            }
            opened += usize::from(targets::run("index", &damaged));
        }
    }
    assert!(
        opened > 200,
        "only {opened} damaged files reached the queries"
    );
}

#[test]
fn inputs_kept_from_fuzzing_are_handled_as_their_names_say() {
    let mut count = 0;
    for entry in golden("../fuzz/inputs")
        .read_dir()
        .unwrap()
        .map(Result::unwrap)
    {
        // TARGET.accepted.NAME or TARGET.refused.NAME
        let name = entry.file_name().into_string().unwrap();
        let (target, rest) = name.split_once('.').unwrap();
        assert_eq!(
            targets::run(target, &std::fs::read(entry.path()).unwrap()),
            rest.starts_with("accepted"),
            "{name}"
        );
        count += 1;
    }
    assert!(count > 0);
}
