//! Keeps different names looking different.
//!
//! A character that shows nothing is printed as an escape such as `\u{34f}`, which reads back.
//! Names that look alike or related, but are not, get a warning.

use crate::term::{Op, Terms};
use indexmap::IndexMap;
use rustc_hash::{FxHashMap, FxHashSet};
use std::borrow::Cow;
use std::sync::LazyLock;
use unicode_normalization::UnicodeNormalization;
use unicode_security::GeneralSecurityProfile;
use unicode_security::general_security_profile::IdentifierType;

/// One cause usually accounts for all of a model's doubtful names.
const MOST_DOUBTS: usize = 3;

fn is_invisible(letter: char) -> bool {
    !letter.is_ascii()
        && (letter.is_control()
            || letter.is_whitespace()
            || letter.identifier_type() == Some(IdentifierType::Default_Ignorable))
}

fn escape_where(text: &str, hidden: impl Fn(char) -> bool) -> Cow<'_, str> {
    if !text.contains(&hidden) {
        return text.into();
    }
    let shown = |letter: char| if hidden(letter) { letter.escape_unicode().to_string() } else { letter.to_string() };
    text.chars().map(shown).collect()
}

/// Any text, with an escape for each character that would show nothing.
pub(crate) fn visible(text: &str) -> Cow<'_, str> {
    if text.is_ascii() { text.into() } else { escape_where(text, is_invisible) }
}

/// A label of another tool that is not a name, in the form that a formula reads.
pub(super) fn quoted(label: &str) -> String {
    format!("\"{}\"", escape_where(label, |letter| letter.is_control() || is_invisible(letter)).replace('"', "\"\""))
}

/// The first character of `text` and its length there. An escape counts as the character that it stands for.
pub(super) fn first_letter(text: &str) -> Option<(char, usize)> {
    let first = text.chars().next()?;
    if first == '\\'
        && let Some(escaped) = leading_escape(text)
    {
        return Some(escaped);
    }
    Some((first, first.len_utf8()))
}

/// The character and the length of an escape such as `\u{200b}`. Only a character that shows nothing has one.
fn leading_escape(text: &str) -> Option<(char, usize)> {
    const MOST_DIGITS: usize = 6;
    let rest = text.strip_prefix("\\u{")?;
    let digits = &rest[..rest.bytes().take(MOST_DIGITS + 1).position(|byte| byte == b'}')?];
    let letter = char::from_u32(u32::from_str_radix(digits, 16).ok()?)?;
    (letter.is_control() || is_invisible(letter)).then_some((letter, "\\u{}".len() + digits.len()))
}

/// Undoes [`visible`].
pub(super) fn unescaped(text: &str) -> String {
    let (mut plain, mut rest) = (String::new(), text);
    while let Some((letter, length)) = first_letter(rest) {
        plain.push(letter);
        rest = &rest[length..];
    }
    plain
}

/// Warnings about the names in a store that a reader is likely to take for what they are not.
pub(crate) fn doubts(terms: &Terms) -> Vec<String> {
    let mut doubts = false_partners(terms);
    doubts.extend(look_alikes(terms));
    doubts
}

/// `a!` and `a?` are partners in other notations. Here they are two names, and `\ {a}` covers neither.
fn false_partners(terms: &Terms) -> Vec<String> {
    if !terms.channel_names().any(|name| name.ends_with(['!', '?'])) {
        return Vec::new();
    }
    let names: FxHashSet<&str> = terms.channel_names().collect();
    let restricted: FxHashSet<&str> =
        terms.sets().flat_map(|set| set.iter()).map(|channel| terms.channel_name(channel)).collect();
    let doubt = |name: &str| {
        let stem = name.strip_suffix(['!', '?'])?;
        let advice = format!("write `'{stem}` to send and `{stem}` to receive");
        match (names.contains(format!("{stem}!").as_str()), names.contains(format!("{stem}?").as_str())) {
            (true, true) if name.ends_with('!') => {
                Some(format!("`{stem}!` and `{stem}?` are two names, and do not synchronise: {advice}"))
            }
            (true, true) => None,
            _ => {
                restricted.contains(stem).then(|| format!("restricting `{stem}` does not restrict `{name}`: {advice}"))
            }
        }
    };
    terms.channel_names().filter_map(doubt).take(MOST_DOUBTS).collect()
}

/// What each confusable character looks like, from the table that `build.rs` writes.
static LOOKS: LazyLock<FxHashMap<char, &str>> = LazyLock::new(|| {
    let entries = include_str!(concat!(env!("OUT_DIR"), "/look-alikes")).split('\0').map(str::chars);
    entries.filter_map(|mut entry| Some((entry.next()?, entry.as_str()))).collect()
});

/// The same for two texts that look alike, as Unicode's TS 39 defines it.
fn skeleton(text: &str) -> String {
    let mut looks = String::new();
    for letter in text.nfd() {
        match LOOKS.get(&letter) {
            Some(look) => looks.push_str(look),
            None => looks.push(letter),
        }
    }
    looks.nfd().collect()
}

/// Names that Unicode lists as confusable, such as the Latin and the Cyrillic `a`.
fn look_alikes(terms: &Terms) -> Vec<String> {
    let names = || {
        let spelt = terms.all().filter_map(|term| match terms.op(term) {
            Op::Variable(name) => Some(name),
            _ => terms.spelling(term),
        });
        let operators = terms.operator_ids().map(|id| terms.operator(id).name);
        terms.channel_names().chain(spelt.chain(operators).map(|name| name.as_str()))
    };
    if names().all(str::is_ascii) {
        return Vec::new();
    }
    let (mut by_look, mut doubts) = (IndexMap::<String, &str>::new(), Vec::new());
    for name in std::iter::once("tau").chain(names()) {
        let first = *by_look.entry(skeleton(&visible(name))).or_insert(name);
        if first != name && !(first.is_ascii() && name.is_ascii()) && doubts.len() < MOST_DOUBTS {
            let [first, name] = [first, name].map(|name| escape_where(name, |letter| !letter.is_ascii()));
            doubts.push(format!("two different names look alike: `{first}` and `{name}`"));
        }
    }
    doubts
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_table_gives_the_skeletons_of_the_crate_that_it_is_made_from() {
        for letter in '\0'..'\u{20000}' {
            let text = format!("m{letter}\u{323}");
            assert_eq!(skeleton(&text), unicode_security::skeleton(&text).collect::<String>());
        }
    }

    #[test]
    fn what_shows_nothing_is_escaped_and_reads_back() {
        for hidden in ['\u{34f}', '\u{115f}', '\u{17b4}', '\u{180b}', '\u{202e}', '\u{3164}', '\u{fe0f}', '\u{e0100}'] {
            let name = format!("é{hidden}b");
            assert_eq!(visible(&name), format!("é{}b", hidden.escape_unicode()));
            assert_eq!(unescaped(&visible(&name)), name);
        }
        assert_eq!(unescaped("a\\u{61}"), "a\\u{61}");
    }
}
