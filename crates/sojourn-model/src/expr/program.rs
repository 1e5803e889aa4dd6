//! An expression made ready to be worked out for millions of states: names are looked up, units are checked
//! and constant parts are folded, all once.

use super::evaluate::{apply, shared_dimension};
use super::{Dimension, Expr, Fault, Quantity};

/// An undefined part makes the whole NaN, unless `&&`, `||` or `?:` passes it by.
#[derive(Clone, Debug)]
pub enum Program {
    Constant(f64),
    /// One of the values that a run is given.
    Slot(usize),
    Apply(fn(f64) -> f64, Box<Program>),
    Fold(Box<Program>, Vec<(Operation, Program)>),
    /// `||` with `true`, and `&&` with `false`: the first part with that truth decides.
    Until(bool, Vec<Program>),
    Choose(Box<[Program; 3]>),
}

/// A binary operator.
type Operation = fn(f64, f64) -> f64;
/// A program, and the dimension of its value.
pub type Compiled = (Program, Dimension);

fn unless_undefined(a: f64, b: f64, result: f64) -> f64 {
    if a.is_nan() || b.is_nan() { f64::NAN } else { result }
}

fn operation(operator: &str) -> Operation {
    match operator {
        "+" => |a, b| a + b,
        "-" => |a, b| a - b,
        "*" => |a, b| a * b,
        "/" => |a, b| a / b,
        "^" => |a, b| unless_undefined(a, b, libm::pow(a, b)),
        "mod" => |a, b| a - b * (a / b).floor(),
        "min" => |a, b| unless_undefined(a, b, a.min(b)),
        "max" => |a, b| unless_undefined(a, b, a.max(b)),
        "==" => |a, b| unless_undefined(a, b, f64::from(a == b)),
        "!=" => |a, b| unless_undefined(a, b, f64::from(a != b)),
        "<" => |a, b| unless_undefined(a, b, f64::from(a < b)),
        "<=" => |a, b| unless_undefined(a, b, f64::from(a <= b)),
        ">" => |a, b| unless_undefined(a, b, f64::from(a > b)),
        _ => |a, b| unless_undefined(a, b, f64::from(a >= b)),
    }
}

fn function(name: &str) -> fn(f64) -> f64 {
    match name {
        "abs" => f64::abs,
        "sqrt" => f64::sqrt,
        "floor" => f64::floor,
        "ceil" => f64::ceil,
        "exp" => libm::exp,
        _ => libm::log,
    }
}

impl Program {
    pub fn constant(&self) -> Option<f64> {
        if let Self::Constant(value) = self { Some(*value) } else { None }
    }

    #[inline(always)]
    pub fn run(&self, slots: &[f64]) -> f64 {
        match self {
            Self::Constant(value) => *value,
            Self::Slot(slot) => slots[*slot],
            _ => self.run_parts(slots),
        }
    }

    fn run_parts(&self, slots: &[f64]) -> f64 {
        match self {
            Self::Constant(_) | Self::Slot(_) => self.run(slots),
            Self::Apply(function, inner) => function(inner.run(slots)),
            Self::Fold(first, rest) => {
                rest.iter().fold(first.run(slots), |left, (operation, right)| operation(left, right.run(slots)))
            }
            Self::Until(decisive, parts) => {
                let mut values = parts.iter().map(|part| part.run(slots));
                match values.find(|value| value.is_nan() || (*value != 0.0) == *decisive) {
                    Some(value) => unless_undefined(value, 0.0, f64::from(*decisive)),
                    None => f64::from(!decisive),
                }
            }
            Self::Choose(parts) => match parts[0].run(slots) {
                condition if condition.is_nan() => condition,
                condition => parts[if condition != 0.0 { 1 } else { 2 }].run(slots),
            },
        }
    }

    /// How many operations a run can take.
    pub fn cost(&self) -> usize {
        1 + self.parts().map(Self::cost).sum::<usize>()
    }

    fn parts(&self) -> Box<dyn Iterator<Item = &Self> + '_> {
        match self {
            Self::Constant(_) | Self::Slot(_) => Box::new([].iter()),
            Self::Apply(_, inner) => Box::new(std::slice::from_ref(&**inner).iter()),
            Self::Fold(first, rest) => Box::new([&**first].into_iter().chain(rest.iter().map(|step| &step.1))),
            Self::Until(_, parts) => Box::new(parts.iter()),
            Self::Choose(parts) => Box::new(parts.iter()),
        }
    }

    fn folded(self) -> Self {
        if self.parts().all(|part| part.constant().is_some()) { Self::Constant(self.run(&[])) } else { self }
    }
}

/// For the check of units, where only a bare 0 matters of a value.
fn sample((program, dimension): &Compiled) -> Quantity {
    Quantity { value: f64::from(program.constant() != Some(0.0)), dimension: *dimension }
}

fn combined(operator: &str, left: Compiled, right: Compiled) -> Result<Compiled, Fault> {
    let dimension = match operator {
        "*" => left.1.times(right.1, 1.0),
        "/" => left.1.times(right.1, -1.0),
        "^" => {
            Dimension::NONE.times(left.1, right.0.constant().unwrap_or(f64::NAN)).filter(|_| right.1 == Dimension::NONE)
        }
        "+" | "-" | "min" | "max" | "mod" => Some(shared_dimension(operator, sample(&left), sample(&right))?),
        _ => shared_dimension(operator, sample(&left), sample(&right)).map(|_| Some(Dimension::NONE))?,
    };
    let dimension = dimension.ok_or_else(|| format!("The result of {operator} has no meaningful unit."))?;
    let step = (operation(operator), right.0);
    // A long sum stays one list, so that a run does not recurse as deep as it is long.
    let program = match left.0 {
        Program::Fold(first, mut rest) => {
            rest.push(step);
            Program::Fold(first, rest)
        }
        first => Program::Fold(first.into(), vec![step]).folded(),
    };
    Ok((program, dimension))
}

impl Expr {
    pub fn compile(&self, lookup: &dyn Fn(&str) -> Result<Compiled, Fault>) -> Result<Compiled, Fault> {
        let applied = |function, inner: Program| Program::Apply(function, inner.into()).folded();
        Ok(match self {
            Self::Number(number) => (Program::Constant(*number), Dimension::NONE),
            Self::Name(name) => lookup(name)?,
            Self::Negate(inner) => inner.compile(lookup).map(|inner| (applied(|x| -x, inner.0), inner.1))?,
            Self::Not(inner) => {
                let not = |x| unless_undefined(x, 0.0, f64::from(x == 0.0));
                (applied(not, inner.compile(lookup)?.0), Dimension::NONE)
            }
            Self::Choose(parts) => {
                let (then, other) = (parts[1].compile(lookup)?, parts[2].compile(lookup)?);
                let dimension = shared_dimension("?", sample(&then), sample(&other))?;
                (Program::Choose([parts[0].compile(lookup)?.0, then.0, other.0].into()).folded(), dimension)
            }
            Self::Chain(first, rest) if ["&&", "||"].contains(&rest[0].0) => {
                let parts = [&**first].into_iter().chain(rest.iter().map(|step| &step.1));
                let parts = parts.map(|part| Ok(part.compile(lookup)?.0)).collect::<Result<_, Fault>>()?;
                (Program::Until(rest[0].0 == "||", parts).folded(), Dimension::NONE)
            }
            Self::Chain(first, rest) => rest.iter().try_fold(first.compile(lookup)?, |left, (operator, right)| {
                combined(operator, left, right.compile(lookup)?)
            })?,
            Self::Call(name, arguments) if arguments.len() == 1 => {
                let inner = arguments[0].compile(lookup)?;
                let dimension = apply(name, sample(&inner))?.dimension;
                (applied(function(name), inner.0), dimension)
            }
            Self::Call(name, arguments) => arguments[1..]
                .iter()
                .try_fold(arguments[0].compile(lookup)?, |left, right| combined(name, left, right.compile(lookup)?))?,
        })
    }
}

#[test]
fn a_program_gives_what_its_expression_evaluates_to() {
    for text in [
        "-x^2 + 2^-x",
        "(x + 1) * (x - 5) / 4",
        "x == 3 ? 5 : 1/(x - 3)",
        "x > 0 && ln(x) < 1 || !x",
        "min(9, x, 4) + mod(-7, x) + floor(x/2) + ceil(abs(x)/2) + exp(x)",
        "max(sqrt(x), 1)",
        "(0/x <= 0) + (x != 3) + (x >= 0)",
    ] {
        let expr = Expr::parse(text).unwrap();
        let (program, _) = expr.compile(&|_| Ok((Program::Slot(0), Dimension::NONE))).unwrap();
        for x in [-2.0, 0.0, 1.0, 3.0] {
            let evaluated = expr.evaluate(&mut |_| Ok(Quantity::plain(x))).ok().map(|found| found.value);
            assert_eq!(Some(program.run(&[x])).filter(|value| !value.is_nan()), evaluated, "{text} at {x}");
        }
    }
}
