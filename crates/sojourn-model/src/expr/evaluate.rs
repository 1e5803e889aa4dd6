//! The value and dimension of an expression.

use super::{Dimension, Expr, Fault, Quantity};

/// Gives the value of a name.
type Lookup<'a> = dyn FnMut(&str) -> Result<Quantity, Fault> + 'a;

impl Expr {
    pub fn evaluate(&self, lookup: &mut Lookup) -> Result<Quantity, Fault> {
        match self {
            Self::Number(number) => Ok(Quantity::plain(*number)),
            Self::Name(name) => lookup(name),
            Self::Negate(inner) => inner.evaluate(lookup).map(|x| Quantity { value: -x.value, ..x }),
            Self::Not(inner) => Ok(truth(inner.evaluate(lookup)?.value == 0.0)),
            Self::Choose(parts) => parts[if parts[0].evaluate(lookup)?.value != 0.0 { 1 } else { 2 }].evaluate(lookup),
            Self::Chain(first, rest) => {
                rest.iter().try_fold(first.evaluate(lookup)?, |left, (operator, right)| {
                    match (*operator, left.value != 0.0) {
                        ("&&", false) => Ok(truth(false)),
                        ("||", true) => Ok(truth(true)),
                        _ => combine(operator, left, right.evaluate(lookup)?),
                    }
                })
            }
            Self::Call(function, arguments) => {
                let first = arguments[0].evaluate(lookup)?;
                if arguments.len() == 1 {
                    return apply(function, first);
                }
                arguments[1..].iter().try_fold(first, |left, right| combine(function, left, right.evaluate(lookup)?))
            }
        }
    }
}

fn truth(holds: bool) -> Quantity {
    Quantity::plain(f64::from(holds))
}

/// Stops a NaN where it arises: `min`, `max` and comparisons would hide it.
fn defined(operation: &str, value: f64, dimension: Option<Dimension>) -> Result<Quantity, Fault> {
    match dimension {
        _ if value.is_nan() => Err(format!("The result of {operation} is undefined here.")),
        None => Err(format!("The result of {operation} has no meaningful unit.")),
        Some(dimension) => Ok(Quantity { value, dimension }),
    }
}

fn combine(operator: &str, left: Quantity, right: Quantity) -> Result<Quantity, Fault> {
    let (a, b) = (left.value, right.value);
    let (value, dimension) = match operator {
        "&&" | "||" => return Ok(truth(b != 0.0)),
        "*" => (a * b, left.dimension.times(right.dimension, 1.0)),
        "/" => (a / b, left.dimension.times(right.dimension, -1.0)),
        "^" => {
            (libm::pow(a, b), Dimension::NONE.times(left.dimension, b).filter(|_| right.dimension == Dimension::NONE))
        }
        _ => {
            let shared = Some(shared_dimension(operator, left, right)?);
            match operator {
                "+" => (a + b, shared),
                "-" => (a - b, shared),
                "min" => (a.min(b), shared),
                "max" => (a.max(b), shared),
                "mod" => (a - b * (a / b).floor(), shared),
                "==" => return Ok(truth(a == b)),
                "!=" => return Ok(truth(a != b)),
                "<" => return Ok(truth(a < b)),
                "<=" => return Ok(truth(a <= b)),
                ">" => return Ok(truth(a > b)),
                _ => return Ok(truth(a >= b)),
            }
        }
    };
    defined(operator, value, dimension)
}

/// A bare 0 is the same in every unit, so it goes with any.
pub(super) fn shared_dimension(operator: &str, left: Quantity, right: Quantity) -> Result<Dimension, Fault> {
    if left.dimension == right.dimension || right == Quantity::plain(0.0) {
        Ok(left.dimension)
    } else if left == Quantity::plain(0.0) {
        Ok(right.dimension)
    } else {
        Err(format!("{operator} cannot combine {} with {}.", left.dimension.name(), right.dimension.name()))
    }
}

pub(super) fn apply(function: &str, x: Quantity) -> Result<Quantity, Fault> {
    let value = match function {
        "abs" => return Ok(Quantity { value: x.value.abs(), ..x }),
        "sqrt" => return defined(function, x.value.sqrt(), Dimension::NONE.times(x.dimension, 0.5)),
        _ if x.dimension != Dimension::NONE => {
            return Err(format!("{function} takes a plain number, not {}.", x.dimension.name()));
        }
        "floor" => x.value.floor(),
        "ceil" => x.value.ceil(),
        "exp" => libm::exp(x.value),
        _ => libm::log(x.value),
    };
    defined(function, value, Some(Dimension::NONE))
}

/// An order in which each item follows those that it `needs`, or else an item that lies on a cycle.
pub fn in_order(needs: &[Vec<usize>]) -> Result<Vec<usize>, usize> {
    let mut unmet: Vec<usize> = needs.iter().map(Vec::len).collect();
    let mut needed_by = vec![Vec::new(); needs.len()];
    for (item, needs) in needs.iter().enumerate() {
        needs.iter().for_each(|&need| needed_by[need].push(item));
    }
    let mut order: Vec<usize> = (0..needs.len()).filter(|&item| unmet[item] == 0).collect();
    let mut done = 0;
    while let Some(&item) = order.get(done) {
        done += 1;
        for &user in &needed_by[item] {
            unmet[user] -= 1;
            if unmet[user] == 0 {
                order.push(user);
            }
        }
    }
    let Some(stuck) = unmet.iter().position(|&count| count > 0) else { return Ok(order) };
    // Following unmet needs for long enough must end on the cycle itself.
    Err(needs.iter().fold(stuck, |item, _| needs[item].iter().copied().find(|&need| unmet[need] > 0).unwrap_or(item)))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn evaluate(text: &str) -> Result<Quantity, Fault> {
        Expr::parse(text)?.evaluate(&mut |name| match name {
            "packet" => Quantity::parse("1500 B"),
            "link" => Quantity::parse("10 Mbit/s"),
            "λ" => Ok(Quantity::plain(3.0)),
            _ => Err(format!("no {name}")),
        })
    }

    #[test]
    fn precedence_and_grouping_follow_the_grammar() {
        for (text, value) in [
            ("-2^2", -4.0),
            ("2^-1", 0.5),
            ("2^3^2", 512.0),
            ("8/4/2", 1.0),
            ("1/2 + 2*λ - 1e-1*5", 6.0),
            ("0 ? 1 : 0 ? 2 : 3", 3.0),
            ("1 < 2 && 2 <= 2 || missing", 1.0),
            ("!true && missing", 0.0),
            ("mod(-1, 3) + min(4, 2, 3) + ceil(0.1)", 5.0),
        ] {
            assert_eq!(evaluate(text), Ok(Quantity::plain(value)), "{text}");
        }
    }

    #[test]
    fn a_packet_over_a_link_is_a_time() {
        assert_eq!(evaluate("packet/link"), Ok(Quantity { value: 0.0012, dimension: Dimension::TIME }));
    }

    #[test]
    fn nonsense_is_refused() {
        for text in ["packet + link", "1 < 2 < 3", "max(0/0, 1)", "sqrt(packet)", "2 min", "(1", "1 2", "min(1)", ""] {
            assert!(evaluate(text).is_err(), "{text}");
        }
    }

    #[test]
    fn nesting_stops_after_64() {
        let nested = |depth| evaluate(&format!("{}1{}", "(".repeat(depth), ")".repeat(depth)));
        assert!(nested(64).is_ok() && nested(65).is_err());
    }

    #[test]
    fn a_cycle_is_named_by_one_of_its_members() {
        assert_eq!(in_order(&[vec![1], vec![]]), Ok(vec![1, 0]));
        assert!(matches!(in_order(&[vec![1], vec![2], vec![1]]), Err(1 | 2)));
    }
}
