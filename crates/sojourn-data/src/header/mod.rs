//! What a column's header says that it holds.

mod vocabulary;

use std::collections::HashMap;
use std::sync::LazyLock;

pub(crate) use vocabulary::sense::*;

/// A set of the meanings in [`vocabulary::sense`].
pub(crate) type Sense = u64;

static MEANINGS: LazyLock<HashMap<&str, Sense>> = LazyLock::new(|| {
    let mut meanings = HashMap::new();
    for (sense, entries) in vocabulary::ENTRIES {
        entries.split(',').for_each(|entry| *meanings.entry(entry.trim()).or_default() |= sense);
    }
    meanings
});

/// In lower case and without accents. `avgTalk_time%` has four.
pub(crate) fn words(header: &str) -> Vec<String> {
    let (mut spaced, mut before) = (String::new(), ' ');
    for c in header.chars().take(100) {
        let is_sign = "%#Øø⌀/".contains(c);
        if is_sign || c.is_uppercase() && before.is_lowercase() || c.is_numeric() != before.is_numeric() {
            spaced.push(' ');
        }
        spaced.extend(c.to_lowercase().map(|c| match c {
            'à' | 'á' | 'â' | 'ä' => 'a',
            'è' | 'é' | 'ê' => 'e',
            'í' | 'î' => 'i',
            'ó' | 'ô' | 'ö' => 'o',
            'ú' | 'û' | 'ü' => 'u',
            'ç' => 'c',
            'ñ' => 'n',
            _ if c.is_alphanumeric() || is_sign => c,
            _ => ' ',
        }));
        spaced.extend(is_sign.then_some(' '));
        before = c;
    }
    spaced.split_whitespace().map(str::to_owned).collect()
}

/// The longest phrase counts, so that "after call work" has nothing of "call".
pub(crate) fn sense_of(header: &str) -> Sense {
    let words = words(header);
    if let [alone] = &words[..]
        && let Some(found) = vocabulary::ALONE.iter().find(|entry| entry.1.split(',').any(|own| own == alone))
    {
        return found.0;
    }
    let (mut sense, mut rest) = (0, &words[..]);
    while let Some(first) = rest.first() {
        let phrase = |length: usize| Some((length, *MEANINGS.get(&*rest.get(..length)?.join(" "))?));
        let (length, own) = (1..=4).rev().find_map(phrase).unwrap_or_else(|| (1, compound(first)));
        (sense, rest) = (sense | own, &rest[length..]);
    }
    sense
}

/// `callsoffered`, `Gesprächsdauer`, or any word with a telling end.
fn compound(word: &str) -> Sense {
    if word.starts_with(|c: char| c.is_ascii_digit()) {
        return NUMERAL;
    }
    let joined = word.char_indices().skip(3).find_map(|(at, _)| {
        let (head, tail) = word.split_at(at);
        let head = MEANINGS.get(head).or_else(|| MEANINGS.get(head.strip_suffix(['s', 'e', 'n'])?))?;
        Some(head | MEANINGS.get(tail).filter(|_| tail.len() > 2 || tail == "id")?)
    });
    let ending = || vocabulary::ENDINGS.iter().find(|ending| word.ends_with(**ending)).map(|ending| MEANINGS[ending]);
    joined.or_else(ending).unwrap_or(0)
}

/// From 0 for Monday, if the header names a day of the week, perhaps beside a word for what is counted.
pub(crate) fn weekday(header: &str) -> Option<i64> {
    let mut words = words(header);
    words.retain(|word| MEANINGS.get(&**word).is_none_or(|sense| sense & (COUNT | OFFERED | FORECAST) == 0));
    let [word] = &words[..] else { return None };
    Some(vocabulary::WEEKDAYS.iter().position(|names| names.split(',').any(|name| name == word))? as i64)
}
