//! What vendors and catalogues of enzymes write among the bases.

use crate::alphabet::{iupac_set, reverse_complement};

/// Dyes, quenchers and other groups that take no base's place, in capitals and without dashes. A
/// number may stand before or after each, as in 6FAM and BHQ1.
const LABELS: &str = "ABY AF ALEXA ALEXAFLUOR AMC AMINO AMINOC AMMC ATTO BBQ BHQ BIO BIOSG BIOTEG BIOTIN \
    BIOTINTEG BTN BTNTG CY CYANINE DABCYL DDQ DIG ECLIPSE EQ FAM FITC FLC FLU FLUORESCEIN HEX IABKFQ IABRQSP IBFQ \
    IBRQ IRD JOE JUN LC MAX MGB MGBEQ MGBNFQ NED NFQ NFQMGB OH P PET PHO PHOS PHOSPHATE PO QSY QUASAR ROX SUN TAM \
    TAMRA TAO TET TEX TEXASRED THIC TXRD VIC YAKYE YY ZEN";

/// How the names of modified bases end, in capitals and without dashes, with the base that each pairs as.
const MODIFIED_BASES: [(&str, u8); 14] = [
    ("DEOXYU", b'T'),
    ("DEOXYI", b'I'),
    ("DU", b'T'),
    ("DI", b'I'),
    ("DA", b'A'),
    ("DC", b'C'),
    ("DG", b'G'),
    ("DT", b'T'),
    ("MEC", b'C'),
    ("MC", b'C'),
    ("FLUORT", b'T'),
    ("AMMC6T", b'T'),
    ("AMPR", b'A'),
    ("NITIND", b'N'),
];

/// What may stand before a base to give its sugar: RNA, methyl, fluoro, methoxyethyl, locked.
const SUGARS: [&str; 5] = ["r", "m", "2F", "2MOEr", "+"];

fn simplified(name: &str) -> String {
    let signs = name.chars().filter(char::is_ascii_alphanumeric);
    signs.map(|sign| sign.to_ascii_uppercase()).collect()
}

fn is_label(name: &str) -> bool {
    let name = simplified(name);
    let name = name.trim_matches(|sign: char| sign.is_ascii_digit());
    LABELS.split(' ').any(|label| label == name)
}

fn is_capital_base(letter: u8) -> bool {
    b"ACGTU".contains(&letter)
}

/// What a name in slashes or brackets stands for.
enum Meaning {
    Nothing,
    Letter(u8),
}

fn meaning_of_name(name: &str) -> Option<Meaning> {
    let simple = simplified(name);
    if is_label(name) || simple.contains("INV") {
        return Some(Meaning::Nothing);
    }
    if let Some(&[base]) = SUGARS
        .iter()
        .find_map(|sugar| Some(name.strip_prefix(sugar)?.as_bytes()))
        && is_capital_base(base)
    {
        return Some(Meaning::Letter(base));
    }
    // Iso-bases pair only with each other, and a name in capitals may be a set of codes.
    let is_codes = name.bytes().all(|letter| letter.is_ascii_uppercase());
    let mut bases = MODIFIED_BASES.into_iter();
    let (_, base) = bases.find(|(ending, _)| simple.ends_with(ending))?;
    (!simple.contains("ISO") && !is_codes).then_some(Meaning::Letter(base))
}

/// IDT starts a name with its place: 5, i for inside, or 3. Whatever else hangs at an end is dropped.
fn meaning_in_slashes(name: &str) -> Option<Meaning> {
    let Some(unplaced) = name.strip_prefix(['5', 'i', '3']) else {
        return meaning_of_name(name);
    };
    let hangs_at_an_end = !name.starts_with('i') && !simplified(name).contains("ISO");
    let is_linker = unplaced.starts_with("Sp") || unplaced.starts_with("AmM");
    match meaning_of_name(unplaced) {
        Some(Meaning::Letter(b'C')) | None if is_linker => {
            hangs_at_an_end.then_some(Meaning::Nothing)
        }
        None => hangs_at_an_end.then_some(Meaning::Nothing),
        known => known,
    }
}

fn code_of_set(bases: impl Iterator<Item = u8>) -> Option<Meaning> {
    let mut set = 0;
    for base in bases {
        if !is_capital_base(base.to_ascii_uppercase()) {
            return None;
        }
        set |= iupac_set(base);
    }
    let mut codes = b"ACGTRYSWKMBDHVN".iter().copied();
    codes
        .find(|&code| iupac_set(code) == set)
        .map(Meaning::Letter)
}

fn meaning_in_brackets(opening: char, inner: &str) -> Option<Meaning> {
    let choices: Vec<&str> = inner.split('/').collect();
    // REBASE gives the cuts beside a site as (1/5).
    if choices.len() == 2 && choices.iter().all(|cut| cut.parse::<i32>().is_ok()) {
        return Some(Meaning::Nothing);
    }
    if inner == "I" {
        return Some(Meaning::Letter(b'I'));
    }
    // (AT) is more likely the unit of a repeat than a set.
    let is_choice = choices.iter().all(|choice| choice.len() == 1);
    let is_set = is_choice || (opening == '[' && choices.len() == 1);
    let bases = inner.bytes().filter(|&sign| sign != b'/');
    let code = code_of_set(bases).filter(|_| is_set);
    code.or_else(|| meaning_of_name(inner))
}

/// Puts the meaning of each name in slashes or brackets in its place.
fn resolve_names(mut text: &str) -> Option<String> {
    let mut resolved = String::new();
    while let Some(at) = text.find(['/', '[', '(', '{']) {
        resolved.push_str(&text[..at]);
        let opening = char::from(text.as_bytes()[at]);
        let closing = match opening {
            '[' => ']',
            '(' => ')',
            '{' => '}',
            slash => slash,
        };
        let (inner, rest) = text[at + 1..].split_once(closing)?;
        let meaning = match opening {
            '/' => meaning_in_slashes(inner)?,
            _ => meaning_in_brackets(opening, inner)?,
        };
        if let Meaning::Letter(letter) = meaning {
            resolved.push(letter.into());
        }
        text = rest;
    }
    Some(resolved + text)
}

/// A few letters at an end that are set off by a dash, and hardly bases, are a label that we do not know.
fn may_be_label(piece: &str) -> bool {
    let is_usual = |letter: &u8| b"ACGTUN".contains(&letter.to_ascii_uppercase());
    piece.len() <= 5 && 2 * piece.bytes().filter(is_usual).count() < piece.len()
}

/// Drops the labels between dashes, and the dashes. Those have no meaning unless something shows an order sheet.
fn without_labels(text: &str, mut is_order: bool) -> Option<String> {
    let all: Vec<&str> = text.split('-').filter(|piece| !piece.is_empty()).collect();
    let has_long_piece = all.iter().any(|piece| piece.len() > 3);
    let mut rest = &all[..];
    let mut kept = Vec::new();
    while let [first, after_first @ ..] = rest {
        let is_one_label = |&len: &usize| {
            let name = rest[..len].concat();
            // TAM may be a codon, and VIC three codes.
            let is_codes = name.bytes().all(|letter| iupac_set(letter) != 0);
            let is_beside_sequence = has_long_piece && (kept.is_empty() || len == rest.len());
            all.len() > len && is_label(&name) && (is_beside_sequence || !is_codes)
        };
        if let Some(len) = (1..=rest.len().min(3)).rev().find(is_one_label) {
            is_order = true;
            rest = &rest[len..];
        } else {
            kept.push(*first);
            rest = after_first;
        }
    }
    let ends = [*kept.first()?, *kept.last()?];
    let has_stranger =
        kept.iter().any(|piece| piece.len() > 6) && ends.into_iter().any(may_be_label);
    (!has_stranger && (is_order || !text.contains('-'))).then(|| kept.concat())
}

/// `r` and `m` are codes too, so they give a sugar only before two or more capital bases in a row.
fn without_sugars(mut rest: &[u8]) -> Vec<u8> {
    let mut letters = Vec::new();
    while let [first, after_first @ ..] = rest {
        let has_sugar = |pair: &&[u8; 2]| b"rm".contains(&pair[0]) && is_capital_base(pair[1]);
        let pairs = rest.as_chunks().0;
        let run = pairs.iter().take_while(has_sugar).count();
        if run >= 2 {
            letters.extend(pairs[..run].iter().map(|pair| pair[1]));
            rest = &rest[2 * run..];
        } else {
            letters.push(*first);
            rest = after_first;
        }
    }
    letters
}

/// NEB marks the cut of a palindrome with a slash. In anything else, one may part two sequences.
fn palindrome_with_cut(text: &str) -> Option<Vec<u8>> {
    let (before, after) = text.split_once('/')?;
    let site = [before, after].concat().to_ascii_uppercase().into_bytes();
    (site.len() >= 4 && reverse_complement(&site) == site).then_some(site)
}

/// The letters of a sequence without spaces and marked ends; `None` if something in it is not understood.
pub fn plain_letters(text: &str, has_marked_ends: bool) -> Option<Vec<u8>> {
    if let Some(site) = palindrome_with_cut(text) {
        return Some(site);
    }
    let resolved = resolve_names(text)?;
    let mut text = without_labels(&resolved, has_marked_ends || resolved != text)?;
    if text.contains('^') {
        // The cut of the other strand.
        text = text.replace('_', "");
    }
    let text = text.replace(
        [
            '*', '+', '^', '\u{2193}', '\u{2191}', '\u{25bc}', '\u{25b2}',
        ],
        "",
    );
    let letters = without_sugars(text.as_bytes());
    let is_understood = !letters.is_empty() && letters.iter().all(u8::is_ascii_alphabetic);
    is_understood.then_some(letters)
}
