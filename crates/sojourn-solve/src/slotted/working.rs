//! The generating functions of a slotted queue, as exams ask for them.

use sojourn_model::kinds::slotted::Slotted;
use sojourn_model::report::Solution;

pub(super) fn transforms(slotted: &Slotted, solution: &mut Solution) {
    let working = &mut solution.working;
    for (title, name, distribution) in
        [("Packets in a slot", 'N', &slotted.arrivals), ("Units in a packet", 'L', &slotted.length)]
    {
        let (text, inputs) = distribution.written_generating();
        working.transform(title, &format!("{name}(z) = {text}"), &inputs);
    }
    working.transform("Units offered in a slot", "U(z) = N(L(z))", &[]);
    let (load, a, c) = (("A", slotted.offered()), ("a", slotted.availability), ("c", slotted.servers));
    let (text, inputs): (_, &[_]) = match (c.1, a.1) {
        _ if slotted.capacity.is_finite() => (
            "X(z) = Σ_(n = 0)^K πₙzⁿ; With a finite capacity it is a polynomial, whose terms come from the balance equations.",
            &[("K", slotted.capacity)],
        ),
        (1.0, 1.0) => ("X(z) = (1 − A)(z − 1)U(z)/(z − U(z)); It follows from $X′ = (X − 1)⁺ + U$.", &[load]),
        (1.0, _) => ("X(z) = (a − A)(z − 1)U(z)/(z − (a + (1 − a)z)U(z))", &[a, load]),
        _ => (
            "X(z) = aU(z)(Σ_(n = 0)^(c − 1) πₙ(z^c − zⁿ))/(z^c − (a + (1 − a)z^c)U(z)); \
             The $πₙ$ must cancel the roots of the denominator in the unit disc.",
            &[a, c],
        ),
    };
    working.transform("Units present at a slot's end", text, inputs);
}
