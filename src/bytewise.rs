//! Tests of every byte of a pattern or a name.

/// Whether `test`, which should not jump, holds for all. A short pattern takes a few vector
/// instructions, since its end is read as a whole vector that overlaps the one before.
#[inline(always)]
pub fn all_bytes(bytes: &[u8], test: impl Fn(u8) -> bool) -> bool {
    let Some(last) = bytes.last_chunk::<16>() else {
        return all_at_once(bytes, &test);
    };
    let mut all = all_at_once(last, &test);
    for chunk in bytes[..bytes.len() - 1].as_chunks::<16>().0 {
        all &= all_at_once(chunk, &test);
    }
    all
}

#[inline(always)]
fn all_at_once(bytes: &[u8], test: &impl Fn(u8) -> bool) -> bool {
    let mut failures = 0;
    for &byte in bytes {
        failures |= u8::from(!test(byte));
    }
    failures == 0
}

#[test]
fn a_failure_is_seen_at_any_place() {
    for len in 0..70 {
        assert!(all_bytes(&vec![1; len], |byte| byte == 1));
        for place in 0..len {
            let mut bytes = vec![1; len];
            bytes[place] = 0;
            assert!(!all_bytes(&bytes, |byte| byte == 1));
        }
    }
}
