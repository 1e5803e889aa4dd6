//! Text to an expression tree. From loosest to tightest:
//!
//! `c ? a : b`, `||`, `&&`, comparisons, `+ -`, `* /`, unary `- !`, `^`.

use sojourn_math::error::{quoted, suggestion};

use super::Fault;
use crate::limits;

/// An expression tree.
#[derive(Debug)]
pub enum Expr {
    Number(f64),
    /// A parameter, or a dotted path.
    Name(String),
    Negate(Box<Expr>),
    Not(Box<Expr>),
    /// Operands of one precedence, grouped leftwards. A list keeps a long sum from becoming a deep tree.
    Chain(Box<Expr>, Vec<(&'static str, Expr)>),
    Choose(Box<[Expr; 3]>),
    Call(&'static str, Vec<Expr>),
}

const COMPARISONS: &[&str] = &["==", "!=", "<=", ">=", "<", ">"];
const LEVELS: [&[&str]; 5] = [&["||"], &["&&"], COMPARISONS, &["+", "-"], &["*", "/"]];

/// Name, and fewest and most arguments.
const FUNCTIONS: &[(&str, usize, usize)] = &[
    ("min", 2, usize::MAX),
    ("max", 2, usize::MAX),
    ("mod", 2, 2),
    ("abs", 1, 1),
    ("floor", 1, 1),
    ("ceil", 1, 1),
    ("sqrt", 1, 1),
    ("exp", 1, 1),
    ("ln", 1, 1),
];

fn starts_name(c: char) -> bool {
    c.is_alphabetic() || c == '_'
}

fn continues_name(c: char) -> bool {
    c.is_alphanumeric() || c == '_'
}

/// Whether an expression could refer to something by this name.
pub fn is_name(text: &str) -> bool {
    text.starts_with(starts_name) && text.chars().all(continues_name) && !matches!(text, "true" | "false")
}

impl Expr {
    /// Reads an expression, without its leading `=`.
    pub fn parse(text: &str) -> Result<Self, Fault> {
        let mut parser = Parser { text, rest: text, depth: 0 };
        let expr = parser.conditional()?;
        if parser.rest.trim().is_empty() { Ok(expr) } else { Err(parser.expected("an operator or the end")) }
    }

    /// Calls `visit` with each name used, and whether `floor` or `ceil` rounds that use.
    pub fn visit_names<'a>(&'a self, rounded: bool, visit: &mut dyn FnMut(&'a str, bool)) {
        match self {
            Self::Number(_) => {}
            Self::Name(name) => visit(name, rounded),
            Self::Negate(inner) | Self::Not(inner) => inner.visit_names(rounded, visit),
            Self::Chain(first, rest) => {
                first.visit_names(rounded, visit);
                rest.iter().for_each(|(_, operand)| operand.visit_names(rounded, visit));
            }
            Self::Choose(parts) => parts.iter().for_each(|part| part.visit_names(rounded, visit)),
            Self::Call(function, arguments) => {
                let rounded = rounded || matches!(*function, "floor" | "ceil");
                arguments.iter().for_each(|argument| argument.visit_names(rounded, visit));
            }
        }
    }

    pub fn names(&self) -> Vec<&str> {
        let mut names = Vec::new();
        self.visit_names(false, &mut |name, _| names.push(name));
        names
    }
}

/// A recursive-descent parser of expressions.
struct Parser<'a> {
    text: &'a str,
    rest: &'a str,
    depth: usize,
}

impl<'a> Parser<'a> {
    fn conditional(&mut self) -> Result<Expr, Fault> {
        let condition = self.binary(0)?;
        if !self.eat("?") {
            return Ok(condition);
        }
        let then = self.nested(Self::conditional)?;
        self.expect(":")?;
        Ok(Expr::Choose(Box::new([condition, then, self.nested(Self::conditional)?])))
    }

    fn binary(&mut self, level: usize) -> Result<Expr, Fault> {
        let Some(&operators) = LEVELS.get(level) else { return self.unary() };
        let first = self.binary(level + 1)?;
        let mut rest = Vec::new();
        while let Some(&operator) = operators.iter().find(|operator| self.eat(operator)) {
            if operators == COMPARISONS && !rest.is_empty() {
                return Err("Comparisons do not chain. Write a < b && b < c.".into());
            }
            rest.push((operator, self.binary(level + 1)?));
        }
        Ok(if rest.is_empty() { first } else { Expr::Chain(Box::new(first), rest) })
    }

    fn unary(&mut self) -> Result<Expr, Fault> {
        if self.eat("-") {
            return Ok(Expr::Negate(Box::new(self.nested(Self::unary)?)));
        }
        if self.eat("!") {
            return Ok(Expr::Not(Box::new(self.nested(Self::unary)?)));
        }
        let base = self.atom()?;
        Ok(if self.eat("^") { Expr::Chain(Box::new(base), vec![("^", self.nested(Self::unary)?)]) } else { base })
    }

    fn atom(&mut self) -> Result<Expr, Fault> {
        if self.eat("(") {
            let inner = self.nested(Self::conditional)?;
            self.expect(")")?;
            return Ok(inner);
        }
        if self.rest.starts_with(|c: char| c.is_ascii_digit() || c == '.') {
            return self.number();
        }
        if !self.rest.starts_with(starts_name) {
            return Err(self.expected("a number, a name or a bracket"));
        }
        match self.take_while(|c| continues_name(c) || c == '.') {
            "true" => Ok(Expr::Number(1.0)),
            "false" => Ok(Expr::Number(0.0)),
            name if self.eat("(") => self.call(name),
            name => Ok(Expr::Name(name.into())),
        }
    }

    fn number(&mut self) -> Result<Expr, Fault> {
        let mut previous = ' ';
        let numeral = self.take_while(|c| {
            let in_exponent = matches!((std::mem::replace(&mut previous, c), c), ('e' | 'E', '+' | '-'));
            in_exponent || c.is_ascii_digit() || matches!(c, '.' | 'e' | 'E')
        });
        if self.rest.trim_start().starts_with(|c| starts_name(c) || c == '%') {
            return Err(self.expected("an operator") + " A quantity with a unit belongs in a parameter.");
        }
        match numeral.parse::<f64>() {
            Ok(number) if number.is_finite() => Ok(Expr::Number(number)),
            _ => Err(format!("{} is not a number.", quoted(numeral))),
        }
    }

    fn call(&mut self, name: &str) -> Result<Expr, Fault> {
        let Some(&(function, fewest, most)) = FUNCTIONS.iter().find(|function| function.0 == name) else {
            return Err(format!(
                "{} is not a function.{}",
                quoted(name),
                suggestion(name, FUNCTIONS.iter().map(|f| f.0))
            ));
        };
        let mut arguments = vec![self.nested(Self::conditional)?];
        while self.eat(",") {
            arguments.push(self.nested(Self::conditional)?);
        }
        self.expect(")")?;
        if !(fewest..=most).contains(&arguments.len()) {
            let wanted = if fewest == 1 {
                "one argument"
            } else if most == 2 {
                "two arguments"
            } else {
                "two or more arguments"
            };
            return Err(format!("{function} takes {wanted}, not {}.", arguments.len()));
        }
        Ok(Expr::Call(function, arguments))
    }

    fn nested(&mut self, read: fn(&mut Self) -> Result<Expr, Fault>) -> Result<Expr, Fault> {
        if self.depth == limits::NESTING {
            return Err(format!("The expression is nested more than {} deep.", limits::NESTING));
        }
        self.depth += 1;
        let inner = read(self);
        self.depth -= 1;
        inner
    }

    fn take_while(&mut self, mut keep: impl FnMut(char) -> bool) -> &'a str {
        let (taken, rest) = self.rest.split_at(self.rest.find(|c| !keep(c)).unwrap_or(self.rest.len()));
        self.rest = rest;
        taken
    }

    fn eat(&mut self, token: &str) -> bool {
        self.rest = self.rest.trim_start();
        self.rest.strip_prefix(token).map(|rest| self.rest = rest).is_some()
    }

    fn expect(&mut self, token: &str) -> Result<(), Fault> {
        if self.eat(token) { Ok(()) } else { Err(self.expected(&quoted(token))) }
    }

    fn expected(&self, what: &str) -> Fault {
        let rest = self.rest.trim_start();
        if rest.is_empty() {
            return format!("The expression ends where {what} should follow.");
        }
        let position = self.text[..self.text.len() - rest.len()].chars().count() + 1;
        format!("Expected {what} at character {position} of the expression, but found {}.", quoted(rest))
    }
}
