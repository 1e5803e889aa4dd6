//! A step as a student would write it down: the formula, the same with numbers, and the result.

use super::Math::{self, *};
use crate::report::steps::Step;

/// Those of a result. The numbers before it get more, until a calculator comes to the same.
const DIGITS: [usize; 5] = [5, 7, 9, 12, 16];

/// One step, typeset.
#[derive(Default)]
pub struct Worked {
    pub formula: Option<Math>,
    /// Each of these two begins with the sign that joins it to what is before.
    pub numbers: Option<Math>,
    pub result: Option<Math>,
    /// Prose and mathematics by turns.
    pub note: Vec<Math>,
    /// Whether the text is no formula, or its numbers do not come to the result. They are then left out.
    pub is_faulty: bool,
}

/// The first sign of equality, and what follows it.
fn right_side(formula: &str) -> (char, &str) {
    let mut depth = 0;
    for (place, letter) in formula.char_indices() {
        depth += i32::from("([{".contains(letter)) - i32::from(")]}".contains(letter));
        if depth == 0 && "=≈".contains(letter) {
            return (letter, &formula[place + letter.len_utf8()..]);
        }
    }
    ('=', formula)
}

impl Step {
    /// The inputs and any sum's terms, as they stand in a formula.
    fn given(&self, digits: usize) -> Vec<(&str, Math)> {
        let number = |value: f64| Math::number(value, digits);
        let sum = self.sum.as_ref().map(|sum| {
            let term = |&[factor, share]: &[f64; 2]| match factor {
                1.0 => number(share),
                _ => Row(vec![number(factor), Sign('×'), number(share)]),
            };
            let terms = sum.terms.iter().map(term).chain(sum.is_cut.then_some(Sign('…')));
            let parts: Vec<Math> = terms.flat_map(|term| [Sign('+'), term]).skip(1).collect();
            (sum.name, if let [only @ Number(..)] = &parts[..] { only.clone() } else { Row(parts).fenced() })
        });
        self.inputs.iter().map(|&(name, value)| (name, number(value))).chain(sum).collect()
    }
}

impl Worked {
    /// Prose, in which formulas stand between dollar signs.
    pub fn prose(text: &str) -> Vec<Math> {
        let part = |(place, part): (usize, &str)| {
            (place % 2 == 1).then(|| Math::read(part)).flatten().unwrap_or_else(|| Words(part.into()))
        };
        text.split('$').enumerate().map(part).collect()
    }

    pub fn of(step: &Step) -> Self {
        let (text, note) = step.text.split_once(';').unwrap_or((&step.text, ""));
        let (formula, unknown) = text.split_once('⇒').map_or((text, None), |(equation, name)| (equation, Some(name)));
        let (sign, right) = right_side(formula);
        let after = |sign: char, rest: Math| Row(vec![Sign(sign), rest.unfenced()]);
        let mut worked = Self { formula: Math::read(formula), note: Self::prose(note.trim()), ..Self::default() };
        worked.is_faulty = worked.formula.is_none() && !formula.is_empty();

        let (mut used, mut is_shown) = (vec![false; step.inputs.len() + 1], false);
        for digits in DIGITS {
            let Some(numbers) = Math::read_with(unknown.map_or(right, |_| formula), &step.given(digits), &mut used)
            else {
                break;
            };
            let off = numbers.value(None).zip(step.result).map_or(0.0, |(found, result)| (found - result).abs());
            worked.is_faulty = off > 1e-5 * step.result.map_or(0.0, f64::abs) + 1e-290;
            if !worked.is_faulty {
                let is_news = used.contains(&true) && !(step.result.is_some() && matches!(numbers, Number(..)));
                is_shown = true;
                worked.numbers = is_news.then(|| after(unknown.map_or(sign, |_| '⇒'), numbers));
                break;
            }
        }
        worked.result = step.result.map(|result| Math::number(result, DIGITS[0])).map(|result| {
            match unknown.and_then(Math::read) {
                Some(name) => after('⇒', Row(vec![name, Sign('='), result.unfenced()])),
                None if formula.is_empty() => result.unfenced(),
                None => after(sign, result),
            }
        });

        worked.list_inputs(
            step.inputs.iter().zip(used).filter(|input| !(input.1 && is_shown)).map(|input| *input.0).collect(),
        );
        worked
    }

    /// Adds to the note the inputs that the formula does not show.
    fn list_inputs(&mut self, inputs: Vec<(&str, f64)>) {
        for (place, &(name, value)) in inputs.iter().enumerate() {
            let symbol = Math::read(name).unwrap_or_else(|| Words(name.into()));
            self.note.push(Words(if place == 0 { " Here " } else { ", " }.into()));
            self.note.push(Row(vec![symbol, Sign('='), Math::number(value, DIGITS[0]).unfenced()]));
        }
        self.note.extend(inputs.last().map(|_| Words(".".into())));
    }

    pub fn parts(&self) -> impl Iterator<Item = &Math> {
        [&self.formula, &self.numbers, &self.result].into_iter().flatten()
    }

    pub fn to_text(&self) -> String {
        self.parts().map(Math::to_text).collect::<Vec<_>>().join(" ")
    }

    pub fn note_as_text(&self) -> String {
        self.note.iter().map(Math::to_text).collect::<String>().trim().into()
    }

    pub fn to_latex(&self) -> String {
        self.parts().map(Math::to_latex).collect::<Vec<_>>().join(" ")
    }
}

#[test]
fn numbers_get_the_digits_that_the_result_needs_and_never_contradict_it() {
    let worked =
        |load: f64, result| Worked::of(&Step::new("".into(), "L = ρ/(1 − ρ)".into(), &[("ρ", load)], Some(result)));
    assert_eq!(worked(0.8, 4.0).to_text(), "L = ρ/(1 − ρ) = 0.8/(1 − 0.8) = 4");
    let load = 1.0 - 1.0 / 3000.0;
    assert_eq!(worked(load, 2999.0).to_text(), "L = ρ/(1 − ρ) = 0.999666667/(1 − 0.999666667) = 2999");
    let wrong = worked(0.8, 5.0);
    assert!(wrong.is_faulty && wrong.numbers.is_none());
}
