//! Formulas as trees, which are typeset as MathML, LaTeX or plain text, and reckoned to see that they hold.
//!
//! A solver writes a formula on one line, as `W = λm₂/(2(1 − ρ))`. `read.rs` has the notation.

mod read;
mod worked;
mod write;

pub use worked::Worked;
pub use write::script_in_tex;

use super::text::significant;

/// A formula tree.
#[derive(Clone, Debug, PartialEq)]
pub enum Math {
    /// Its digits, and what they come to.
    Number(String, f64),
    Letter(char),
    /// Upright words, which may be a user's.
    Words(String),
    Sign(char),
    /// `min`, `max` or `ln`, and its fenced arguments.
    Call(&'static str, Box<Math>),
    /// The signs in one row all bind equally tightly.
    Row(Vec<Math>),
    Fence(char, Box<Math>, char),
    Fraction(Box<[Math; 2]>),
    Root(Box<Math>),
    /// A base, and what stands below and above it.
    Scripts(Box<Math>, Box<[Option<Math>; 2]>),
}

use Math::*;

impl Math {
    pub fn row(mut parts: Vec<Self>) -> Self {
        if parts.len() == 1 { parts.swap_remove(0) } else { Row(parts) }
    }

    pub fn fenced(self) -> Self {
        Fence('(', self.into(), ')')
    }

    pub fn unfenced(self) -> Self {
        if let Fence('(', inner, _) = self { *inner } else { self }
    }

    pub fn with_scripts(self, scripts: [Option<Self>; 2]) -> Self {
        Scripts(self.into(), scripts.into())
    }

    /// A number as one factor. Whole numbers keep all their digits.
    pub fn number(value: f64, digits: usize) -> Self {
        if value < 0.0 {
            return Row(vec![Sign('−'), Self::number(-value, digits)]).fenced();
        }
        let plain = |text: String| {
            let value = text.parse().unwrap_or(f64::INFINITY);
            Number(text, value)
        };
        if value.fract() == 0.0 && value < 1e12 {
            return plain(value.abs().to_string());
        }
        if value.is_infinite() || (1e-4..1e7).contains(&value) {
            return plain(significant(value, digits));
        }
        let text = format!("{:e}", super::text::rounded(value, digits));
        let (mantissa, exponent) = text.split_once('e').unwrap_or((&text, "0"));
        let power = Self::number(exponent.parse().unwrap_or(0.0), 3).unfenced();
        Row(vec![plain(mantissa.into()), Sign('×'), plain("10".into()).with_scripts([None, Some(power)])]).fenced()
    }

    /// The sign of a sum, product or integral, if this is one with its limits.
    fn big_sign(&self) -> Option<char> {
        match self {
            Sign(sign @ ('Σ' | 'Π' | '∫')) => Some(*sign),
            Scripts(base, _) => base.big_sign(),
            _ => None,
        }
    }

    /// `None` if a symbol is left in it, and NaN if some part is beyond a double. `index` is that of the sum it stands in.
    fn value(&self, index: Option<(char, f64)>) -> Option<f64> {
        let of = |part: &Self| part.value(index);
        let value = match self {
            Number(_, value) => *value,
            Letter('e') => std::f64::consts::E,
            Letter(letter) => index.filter(|index| index.0 == *letter)?.1,
            Words(_) | Sign(_) => return None,
            Call("ln", argument) => libm::log(of(argument)?),
            Call(name, arguments) => {
                let Row(parts) = arguments.clone().unfenced() else { return None };
                let [first, Sign(','), second] = &parts[..] else { return None };
                let (first, second) = (of(first)?, of(second)?);
                if (first < second) == (*name == "min") || first.is_nan() { first } else { second }
            }
            Row(parts) => Self::value_of_row(parts, index)?,
            Fence('⌊', inner, _) => of(inner)?.floor(),
            Fence('⌈', inner, _) => of(inner)?.ceil(),
            Fence(_, inner, _) => of(inner)?,
            Fraction(parts) => of(&parts[0])? / of(&parts[1])?,
            Root(inner) => of(inner)?.sqrt(),
            Scripts(base, scripts) => match &**scripts {
                [None, Some(Sign('+'))] => of(base)?.max(0.0),
                [None, Some(power)] => libm::pow(of(base)?, of(power)?),
                _ => return None,
            },
        };
        Some(if value.is_finite() { value } else { f64::NAN })
    }

    fn value_of_row(parts: &[Self], index: Option<(char, f64)>) -> Option<f64> {
        const MOST_TERMS: f64 = 2000.0;
        if let [base, Sign('!')] = parts {
            return Some(libm::tgamma(base.value(index)? + 1.0));
        }
        if let [Scripts(sign, limits), term] = parts
            && **sign == Sign('Σ')
        {
            let [Some(Row(start)), Some(last)] = &**limits else { return None };
            let [Letter(letter), Sign('='), first] = &start[..] else { return None };
            let (first, last) = (first.value(index)?, last.value(index)?);
            let at = |place: f64| term.value(Some((*letter, place)));
            return match last - first < MOST_TERMS {
                true => (first as i64..=last as i64).map(|place| at(place as f64)).sum(),
                false => at(first).and(Some(f64::NAN)),
            };
        }
        let (mut value, mut sign) = (None, '×');
        for part in parts {
            match part {
                Sign(next @ ('+' | '−' | '×' | '·')) => sign = *next,
                operand => {
                    let operand = operand.value(index)?;
                    value = Some(match std::mem::replace(&mut sign, '×') {
                        '+' => value? + operand,
                        '−' => value.unwrap_or(0.0) - operand,
                        _ => value.unwrap_or(1.0) * operand,
                    });
                }
            }
        }
        value
    }
}
