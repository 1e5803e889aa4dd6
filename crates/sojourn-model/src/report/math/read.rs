//! The notation of formulas. It is that of a textbook, on one line.
//!
//! - Each letter is a symbol, and words stand in straight quotes. Factors stand side by side, or with `·` between.
//! - `/` divides all of the term before it by the factors after it, up to the next `·`.
//! - Scripts are raised or lowered letters, or follow `^` and `_`. `Σ`, `Π` and `∫` take the rest of their term.

use super::Math::{self, *};

pub(super) const LOWERED: [&str; 2] = ["₀₁₂₃₄₅₆₇₈₉₊₋ᵢⱼₖₙ", "0123456789+−ijkn"];
pub(super) const RAISED: [&str; 2] = ["⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻ⁱᵏⁿ′*", "0123456789+−ikn′*"];
/// From the loosest to the tightest.
const SIGNS: [&str; 3] = [",:", "=≈≠<>≤≥|", "+−"];
const FENCES: [&str; 2] = ["([{⌊⌈", ")]}⌋⌉"];

pub(super) fn translated(letter: char, [from, to]: [&str; 2]) -> Option<char> {
    to.chars().nth(from.chars().position(|own| own == letter)?)
}

/// Parses the notation of formulas.
struct Reader<'a> {
    rest: &'a str,
    /// What stands in for some names, and whether it has.
    given: &'a [(&'a str, Math)],
    used: &'a mut [bool],
}

impl Math {
    /// `None` if the text is no formula.
    pub fn read(text: &str) -> Option<Self> {
        Self::read_with(text, &[], &mut [])
    }

    /// The same, with numbers in place of the `given` names.
    pub(super) fn read_with(text: &str, given: &[(&str, Self)], used: &mut [bool]) -> Option<Self> {
        let mut reader = Reader { rest: text, given, used };
        reader.row(0).filter(|_| reader.rest.trim().is_empty())
    }
}

impl Reader<'_> {
    fn next(&mut self) -> Option<char> {
        self.rest = self.rest.trim_start();
        self.rest.chars().next()
    }

    fn take(&mut self, letters: &str) -> Option<char> {
        let letter = self.next().filter(|letter| letters.contains(*letter))?;
        self.rest = &self.rest[letter.len_utf8()..];
        Some(letter)
    }

    fn row(&mut self, level: usize) -> Option<Math> {
        let Some(signs) = SIGNS.get(level) else { return self.term() };
        let mut parts = Vec::from_iter((level == 2).then(|| self.take("−")).flatten().map(Sign));
        loop {
            parts.push(self.row(level + 1)?);
            match self.take(signs) {
                Some(sign) => parts.push(Sign(sign)),
                None => return Some(Math::row(parts)),
            }
        }
    }

    fn term(&mut self) -> Option<Math> {
        let mut parts = self.factors()?;
        while let Some(sign) = self.take("·×⊗/") {
            let more = self.factors()?;
            if sign == '/' {
                parts = vec![Fraction([parts, more].map(|parts| Math::row(parts).unfenced()).into())];
            } else {
                parts.push(Sign(if sign == '·' && !self.given.is_empty() { '×' } else { sign }));
                parts.extend(more);
            }
        }
        Some(Math::row(parts))
    }

    fn factors(&mut self) -> Option<Vec<Math>> {
        let mut parts = vec![self.factor()?];
        while self.next().is_some_and(|next| next.is_alphanumeric() || "([{⌊⌈\"√∫…∞".contains(next)) {
            let next = self.factor()?;
            // Once numbers are in, only a symbol may follow another factor without a sign.
            let is_applied = parts.last().is_some_and(is_symbol) && matches!(next, Fence(..));
            if !self.given.is_empty() && !is_symbol(&next) && !is_applied {
                parts.push(Sign('×'));
            }
            parts.push(next);
        }
        Some(parts)
    }

    fn factor(&mut self) -> Option<Math> {
        let base = self.atom()?;
        let (is_big, mut scripts) = (base.big_sign().is_some(), [None, None]);
        for (script, (mark, table)) in scripts.iter_mut().zip([("_", LOWERED), ("^", RAISED)]) {
            let end = self.rest.find(|letter| !table[0].contains(letter)).unwrap_or(self.rest.len());
            let plain: String = self.rest[..end].chars().filter_map(|letter| translated(letter, table)).collect();
            self.rest = &self.rest[end..];
            *script = match plain.chars().next() {
                Some(sign @ ('+' | '−' | '′' | '*')) if plain.len() == sign.len_utf8() => Some(Sign(sign)),
                Some(_) => Some(Math::read_with(&plain, self.given, self.used)?.unfenced()),
                None if self.take(mark).is_some() => Some(self.atom()?.unfenced()),
                None => None,
            };
        }
        let factor = if scripts == [None, None] { base } else { base.with_scripts(scripts) };
        Some(match self.take("!") {
            Some(sign) => Row(vec![factor, Sign(sign)]),
            None if is_big => Row(vec![factor, self.term()?]),
            None => factor,
        })
    }

    fn atom(&mut self) -> Option<Math> {
        let letter = self.next()?;
        if let Some(name) = ["min", "max", "ln"].into_iter().find(|name| self.rest.starts_with(name)) {
            self.rest = &self.rest[name.len()..];
            return Some(Call(name, self.atom()?.into()));
        }
        let is_whole = |name: &str| {
            let is_marked = |next: char| LOWERED[0].contains(next) || "_′*".contains(next);
            self.rest.strip_prefix(name).is_some_and(|after| !after.starts_with(is_marked))
        };
        let given = self.given.iter().enumerate().filter(|(_, given)| is_whole(given.0));
        if let Some((place, (name, number))) = given.max_by_key(|(_, given)| given.0.len()) {
            (self.rest, self.used[place]) = (&self.rest[name.len()..], true);
            return Some(number.clone());
        }
        if letter.is_ascii_digit() {
            let end = self.rest.find(|next: char| !next.is_ascii_digit() && next != '.').unwrap_or(self.rest.len());
            let (digits, rest) = self.rest.split_at(end);
            self.rest = rest;
            return Some(Number(digits.into(), digits.parse().ok()?));
        }
        self.rest = &self.rest[letter.len_utf8()..];
        Some(match (letter, translated(letter, FENCES)) {
            (_, Some(closing)) => {
                let inner = self.row(0)?;
                self.take(closing.encode_utf8(&mut [0; 4]))?;
                Fence(letter, inner.into(), closing)
            }
            ('"', _) => {
                let (words, rest) = self.rest.split_once('"')?;
                self.rest = rest;
                Words(words.into())
            }
            ('√', _) => Root(self.factor()?.unfenced().into()),
            ('Σ' | 'Π' | '∫' | '…' | '∞', _) => Sign(letter),
            _ => Letter(Some(letter).filter(|letter| letter.is_alphabetic())?),
        })
    }
}

fn is_symbol(factor: &Math) -> bool {
    match factor {
        Letter(letter) => *letter != 'e',
        Scripts(base, _) => is_symbol(base),
        Words(_) => true,
        _ => false,
    }
}

#[test]
fn a_formula_is_read_as_a_textbook_means_it() {
    for (text, value) in [
        ("12/2·3", 18.0),
        ("12/2(1 + 2)", 2.0),
        ("−2² + 2^(1 + 2)", 4.0),
        ("Σ_(n = 0)^3 2ⁿ/n!", 19.0 / 3.0),
        ("1/Σ_(n = 1)^2 n + 1", 4.0 / 3.0),
        ("√(1 + 3)·(1 − 5)⁺ + min(7, ⌊9/2⌋)", 4.0),
        ("ln(e³)·10⁻¹", 0.3),
    ] {
        let found = Math::read(text).unwrap().value(None).unwrap();
        assert!((found - value).abs() < 1e-14, "{text}: {found}");
    }
    assert_eq!(Math::read("2x").unwrap().value(None), None);
    assert_eq!(["(1 + 2", "1 +", "a ? b", "\"open"].map(Math::read), [None, None, None, None]);
}
