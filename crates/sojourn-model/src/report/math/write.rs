//! A formula as plain text, as LaTeX, and as MathML.

use serde_json::{Value, json};

use super::Math::{self, *};
use super::read::{LOWERED, RAISED, translated};
use crate::report::diagram::escaped;

const COMMANDS: [(char, &str); 22] = [
    ('−', "-"),
    ('·', r"\cdot "),
    ('×', r"\times "),
    ('⊗', r"\otimes "),
    ('≈', r"\approx "),
    ('≠', r"\ne "),
    ('≤', r"\le "),
    ('≥', r"\ge "),
    ('|', r"\mid "),
    ('⇒', r"\Rightarrow "),
    ('Σ', r"\sum "),
    ('Π', r"\prod "),
    ('∫', r"\int "),
    ('…', r"\dots "),
    ('∞', r"\infty "),
    ('′', r"\prime "),
    ('{', r"\{"),
    ('}', r"\}"),
    ('⌊', r"\lfloor "),
    ('⌋', r"\rfloor "),
    ('⌈', r"\lceil "),
    ('⌉', r"\rceil "),
];

fn command(sign: char) -> String {
    COMMANDS.iter().find(|pair| pair.0 == sign).map_or(sign.into(), |pair| pair.1.into())
}

/// A raised or lowered sign as TeX writes it.
pub fn script_in_tex(sign: char) -> Option<String> {
    let written = |(mark, table)| {
        translated(sign, table)
            .filter(|plain| *plain != sign)
            .map(|plain| format!("{mark}{{{plain}}}").replace('−', "-"))
    };
    [('_', LOWERED), ('^', RAISED)].into_iter().find_map(written)
}

impl Math {
    fn is_tall(&self) -> bool {
        match self {
            Fraction(_) => true,
            Row(parts) => parts.iter().any(Self::is_tall),
            Fence(_, inner, _) | Root(inner) | Call(_, inner) | Scripts(inner, _) => inner.is_tall(),
            other => other.big_sign().is_some(),
        }
    }

    fn is_single(&self) -> bool {
        match self {
            Row(parts) => matches!(parts[..], [_, Sign('!')]),
            other => !matches!(other, Fraction(_)),
        }
    }

    fn bracketed(&self, is_needed: bool) -> String {
        if is_needed { format!("({})", self.to_text()) } else { self.to_text() }
    }

    pub fn to_text(&self) -> String {
        match self {
            Number(text, _) | Words(text) => text.clone(),
            Letter(letter) | Sign(letter) => (*letter).into(),
            Call(name, arguments) => format!("{name}{}", arguments.to_text()),
            Row(parts) => {
                let written = |(place, part): (usize, &Self)| match part {
                    Sign('!' | '·' | '…' | '∞') => part.to_text(),
                    Sign('−') if place == 0 => part.to_text(),
                    Sign(',') => ", ".into(),
                    _ if part.big_sign().is_some() => part.to_text() + " ",
                    Sign(sign) => format!("{}{sign} ", if place == 0 { "" } else { " " }),
                    _ => part.to_text(),
                };
                parts.iter().enumerate().map(written).collect()
            }
            Fence(opening, inner, closing) => format!("{opening}{}{closing}", inner.to_text()),
            Fraction(parts) => {
                let is_loose = |part: &Self| match part {
                    Row(parts) => parts.iter().any(|part| matches!(part, Sign('+' | '−')) || part.is_tall()),
                    other => !other.is_single(),
                };
                format!("{}/{}", parts[0].bracketed(is_loose(&parts[0])), parts[1].bracketed(!parts[1].is_single()))
            }
            Root(inner) => format!("√{}", inner.bracketed(!inner.is_single())),
            Scripts(base, scripts) => match &**scripts {
                [Some(from), Some(to)] if base.big_sign().is_some() => {
                    format!("{}({} to {})", base.to_text(), from.to_text(), to.to_text())
                }
                scripts => {
                    let written = |(script, (mark, [small, plain])): (&Option<Self>, (char, [&str; 2]))| {
                        let script = script.as_ref()?;
                        let text = script.to_text();
                        let letters = text.chars().filter(|letter| *letter != ' ');
                        let small: Option<String> = letters.map(|letter| translated(letter, [plain, small])).collect();
                        let is_short = matches!(script, Letter(_) | Number(..));
                        small.or(Some(format!("{mark}{}", script.bracketed(!is_short))))
                    };
                    let scripts = scripts.iter().zip([('_', LOWERED), ('^', RAISED)]).filter_map(written);
                    base.to_text() + &scripts.collect::<String>()
                }
            },
        }
    }

    /// For mathematics mode, with `amsmath`.
    pub fn to_latex(&self) -> String {
        match self {
            Number(text, value) => {
                if value.is_finite() {
                    text.clone()
                } else {
                    command('∞')
                }
            }
            Letter(letter @ ('A'..='z' | 'α'..='ξ' | 'π'..='ω')) => {
                escaped(&letter.to_string()).replace('$', " ").trim_start().into()
            }
            Letter(letter) => format!(r"\text{{{letter}}}"),
            Words(words) => format!(r"\text{{{}}}", escaped(words)),
            Sign(sign) => command(*sign),
            Call(name, arguments) => format!(r"\{name} {}", arguments.to_latex()),
            Row(parts) => parts.iter().map(Self::to_latex).collect(),
            Fence(opening, inner, closing) => {
                let [left, right] = if inner.is_tall() { [r"\left", r"\right"] } else { [""; 2] };
                format!("{left}{}{}{right}{}", command(*opening), inner.to_latex(), command(*closing))
            }
            Fraction(parts) => format!(r"\frac{{{}}}{{{}}}", parts[0].to_latex(), parts[1].to_latex()),
            Root(inner) => format!(r"\sqrt{{{}}}", inner.to_latex()),
            Scripts(base, scripts) => {
                let written =
                    |(script, mark): (&Option<Self>, char)| Some(format!("{mark}{{{}}}", script.as_ref()?.to_latex()));
                base.to_latex() + &scripts.iter().zip(['_', '^']).filter_map(written).collect::<String>()
            }
        }
    }

    /// Each element is a list of its tag and its children, so that the page never parses markup. A fence that must
    /// not grow has the tag `flat`.
    pub fn to_mathml(&self) -> Value {
        let leaf = |tag: &str, text: &dyn ToString| json!([tag, text.to_string()]);
        let node = |tag: &str, parts: &mut dyn Iterator<Item = &Self>| {
            [tag.into()].into_iter().chain(parts.map(Self::to_mathml)).collect()
        };
        match self {
            Number(text, _) => leaf("mn", text),
            Letter(letter) | Sign(letter @ ('…' | '∞')) => leaf("mi", letter),
            Words(words) => leaf("mtext", words),
            Sign('Σ') => leaf("mo", &'∑'),
            Sign('Π') => leaf("mo", &'∏'),
            Sign(sign) => leaf("mo", sign),
            Call(name, arguments) => json!(["mrow", leaf("mi", name), arguments.to_mathml()]),
            Row(parts) => node("mrow", &mut parts.iter()),
            Fence(opening, inner, closing) => {
                let tag = if inner.is_tall() { "mo" } else { "flat" };
                json!(["mrow", leaf(tag, opening), inner.to_mathml(), leaf(tag, closing)])
            }
            Fraction(parts) => node("mfrac", &mut parts.iter()),
            Root(inner) => json!(["msqrt", inner.to_mathml()]),
            Scripts(base, scripts) => {
                let tags = match base.big_sign() {
                    Some('Σ' | 'Π') => ["munder", "mover", "munderover"],
                    _ => ["msub", "msup", "msubsup"],
                };
                let tag = tags[usize::from(scripts[1].is_some()) * (1 + usize::from(scripts[0].is_some()))];
                node(tag, &mut [&**base].into_iter().chain(scripts.iter().flatten()))
            }
        }
    }
}

#[test]
fn one_formula_is_written_three_ways() {
    let formula = Math::read("W = λm₂/(2(1 − ρ)) + e^(−s/2)").unwrap();
    assert_eq!(formula.to_text(), "W = λm₂/(2(1 − ρ)) + e^(−s/2)");
    assert_eq!(formula.to_latex(), r"W=\frac{\lambda m_{2}}{2(1-\rho )}+e^{-\frac{s}{2}}");
    assert_eq!(
        Math::read("a²/2").unwrap().to_mathml(),
        json!(["mfrac", ["msup", ["mi", "a"], ["mn", "2"]], ["mn", "2"]])
    );
    assert_eq!(Words("$x_1 & {y}".into()).to_latex(), r"\text{\$x\_1 \& \{y\}}");
}
