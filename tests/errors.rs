//! What a Rust caller gets when something fails.

use std::error::Error as _;
use std::io;

use sufstat::{Builder, Error, ErrorKind, Index, Request, Source, Stat};

fn io_kind(error: &Error) -> Option<io::ErrorKind> {
    Some(error.source()?.downcast_ref::<io::Error>()?.kind())
}

#[test]
fn the_source_is_the_io_error() {
    let folder = tempfile::tempdir().unwrap();
    let absent = folder.path().join("absent");
    let record = || [Source::record("r", "ACGT")];
    for error in [
        Index::open(&absent).unwrap_err(),
        Builder::new().build([&absent]).unwrap_err(),
        Builder::new()
            .temp_dir(&absent)
            .build(record())
            .unwrap_err(),
        Builder::new()
            .build_file(record(), absent.join("x.sfs"))
            .unwrap_err(),
    ] {
        assert_eq!(error.kind(), ErrorKind::Io);
        assert_eq!(io_kind(&error), Some(io::ErrorKind::NotFound), "{error}");
    }
    let unreadable = Builder::new()
        .weights_file(folder.path())
        .build(record())
        .unwrap_err();
    assert_eq!(io_kind(&unreadable), Some(io::ErrorKind::IsADirectory));
    assert_eq!(
        io_kind(&Builder::new().tau(0).build(record()).unwrap_err()),
        None
    );
}

#[test]
fn messages_name_the_librarys_options() {
    let index = Builder::new().build([Source::record("r", "ACGT")]).unwrap();
    let message = |stat| {
        index
            .prepare(&Request::new([stat]))
            .unwrap_err()
            .to_string()
    };
    assert!(message(Stat::UTILITY).contains("build with `Builder::weights_file` or"));
    assert!(message(Stat::GAPPED).contains("needs `Request::gap`"));
}

#[test]
fn a_users_text_is_never_taken_for_an_option() {
    let index = Builder::new().build([Source::record("r", "ACGT")]).unwrap();
    let error = index.region("\u{1}Builder::tau\u{1}").unwrap_err();
    assert!(
        error
            .message_naming(|_| "renamed".into())
            .contains(r"\x01Builder::tau\x01")
    );
}

#[test]
fn errors_cross_threads_and_panics() {
    fn holds<T: Send + Sync + std::panic::UnwindSafe + std::panic::RefUnwindSafe>(_: &T) {}
    let error = Index::open("").unwrap_err();
    holds(&error);
    holds(&Stat::COUNT);
    assert_eq!(error.kind(), ErrorKind::Io);
}
