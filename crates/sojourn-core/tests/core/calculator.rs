//! A pocket calculator for the working's plain text. It shares no code with what writes that text.

use std::collections::BTreeMap;

#[derive(Default)]
pub(crate) struct Calculator {
    /// Each function's variable and right side.
    functions: BTreeMap<char, (char, String)>,
}

struct Typing<'a> {
    keys: Vec<char>,
    place: usize,
    calculator: &'a Calculator,
    variable: Option<(char, f64)>,
}

const RAISED: &str = "⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺ⁿᵏ";

impl Calculator {
    /// Takes a line such as `B(s) = μ/(μ + s) = 2/(2 + s)`.
    pub(crate) fn define(&mut self, line: &str) {
        let name: Vec<char> = line.chars().take(3).collect();
        self.functions.insert(name[0], (name[2], line.rsplit(" = ").next().unwrap().into()));
    }

    /// `None` if a symbol is left in the text.
    pub(crate) fn value(&self, text: &str, variable: Option<(char, f64)>) -> Option<f64> {
        let keys = text.chars().filter(|key| *key != ' ').collect();
        let mut typing = Typing { keys, place: 0, calculator: self, variable };
        typing.sum().filter(|_| typing.place == typing.keys.len())
    }
}

impl Typing<'_> {
    fn take(&mut self, word: &str) -> bool {
        let keys: Vec<char> = word.chars().collect();
        let is_next = self.keys[self.place..].starts_with(&keys);
        self.place += if is_next { keys.len() } else { 0 };
        is_next
    }

    fn run(&mut self, is_in: impl Fn(char) -> bool) -> String {
        let run: String = self.keys[self.place..].iter().take_while(|key| is_in(**key)).collect();
        self.place += run.chars().count();
        run
    }

    fn until(&mut self, end: &str) -> Option<f64> {
        self.sum().filter(|_| self.take(end))
    }

    fn sum(&mut self) -> Option<f64> {
        let mut value = if self.take("−") { -self.product()? } else { self.product()? };
        loop {
            value += match () {
                () if self.take("+") => self.product()?,
                () if self.take("−") => -self.product()?,
                () => return Some(value),
            };
        }
    }

    fn product(&mut self) -> Option<f64> {
        let mut value = self.power()?;
        loop {
            let is_beside =
                self.keys.get(self.place).is_some_and(|key| *key != 't' && (key.is_alphabetic() || *key == '('));
            value *= match () {
                () if self.take("/") => self.power()?.recip(),
                () if is_beside || self.take("×") || self.take("·") => self.power()?,
                () => return Some(value),
            };
        }
    }

    fn power(&mut self) -> Option<f64> {
        let base = self.atom()?;
        let plain = |key: char| "0123456789−+nk".chars().nth(RAISED.chars().position(|own| own == key).unwrap());
        let value = match self.run(|key| RAISED.contains(key)).chars().filter_map(plain).collect::<String>().as_str() {
            "" if self.take("^") => libm::pow(base, self.atom()?),
            "" => base,
            "+" => base.max(0.0),
            raised => libm::pow(base, self.calculator.value(raised, self.variable)?),
        };
        Some(if self.take("!") { libm::tgamma(value + 1.0) } else { value })
    }

    fn atom(&mut self) -> Option<f64> {
        let digits = self.run(|key| key.is_ascii_digit() || key == '.');
        match () {
            () if !digits.is_empty() => digits.parse().ok(),
            () if self.take("(") => self.until(")"),
            () if self.take("⌊") => self.until("⌋").map(f64::floor),
            () if self.take("√") => self.atom().map(f64::sqrt),
            () if self.take("ln") => self.atom().map(libm::log),
            () if self.take("min(") => Some(self.until(",")?.min(self.until(")")?)),
            () if self.take("e") => Some(std::f64::consts::E),
            () if self.take("Σ(") => {
                let index = self.run(|key| key != '=').chars().next().filter(|_| self.take("="))?;
                let (first, last, start, outer) = (self.until("to")?, self.until(")")?, self.place, self.variable);
                let term = |at: i64| {
                    (self.place, self.variable) = (start, Some((index, at as f64)));
                    self.product()
                };
                let sum = (first as i64..=last.min(3000.0) as i64).map(term).sum();
                self.variable = outer;
                sum
            }
            () => {
                let letter = *self.keys.get(self.place)?;
                self.place += 1;
                match self.calculator.functions.get(&letter) {
                    Some((variable, body)) => self.calculator.value(body, Some((*variable, self.atom()?))),
                    None => self.variable.filter(|variable| variable.0 == letter).map(|variable| variable.1),
                }
            }
        }
    }
}

#[test]
fn it_reckons_as_one_would_by_hand() {
    let mut calculator = Calculator::default();
    calculator.define("B(s) = μ/(μ + s) = 2/(2 + s)");
    let sum = |text| calculator.value(text, None);
    assert_eq!([sum("B(6) × 2³ − 1/2"), sum("1/(Σ(n = 0 to 2) 2ⁿ/n!)"), sum("2x")], [Some(1.5), Some(0.2), None]);
}
