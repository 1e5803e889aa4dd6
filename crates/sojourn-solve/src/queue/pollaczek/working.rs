//! The transforms of M/G/1 and its variants, as exams ask for them.

use sojourn_math::distribution::Distribution;
use sojourn_model::kinds::queue::Discipline;
use sojourn_model::report::Solution;

use super::Station;

pub(super) fn transforms(station: &Station, solution: &mut Solution) {
    let Station { queue, service, lambda, load, idle, .. } = *station;
    let (working, rho, lambda) = (&mut solution.working, ("ρ", load), ("λ", lambda));
    let distributions: [(_, _, Option<&Distribution>); 3] = [
        ("Laplace transform of the service time", 'B', Some(service)),
        ("The same for a first service", 'F', queue.first_service.as_ref()),
        ("The same for a vacation", 'V', queue.vacation.as_ref()),
    ];
    for (title, name, (text, inputs)) in distributions
        .into_iter()
        .filter_map(|(title, name, distribution)| Some((title, name, distribution?.written_transform())))
    {
        working.transform(title, &format!("{name}(s) = {text}"), &inputs);
    }
    const DURING: &str = "Arrivals during a service";
    if let Some(batch) = &queue.batch {
        let (text, inputs) = batch.written_generating();
        working.transform("Size of a batch", &format!("X(z) = {text}"), &inputs);
        working.transform(
            DURING,
            "A(z) = B(β(1 − X(z))); $β$ is the rate of batches.",
            &[("β", queue.arrivals.rate())],
        );
    } else {
        working.transform(DURING, "A(z) = B(λ(1 − z))", &[lambda]);
    }
    const NUMBER: &str = "Number present";
    const WAIT: &str = "Laplace transform of the wait";
    let is_in_order = queue.discipline == Discipline::Fifo;
    let (number, wait, more) = match (&queue.first_service, &queue.vacation) {
        _ if queue.discipline == Discipline::PreemptiveLifo => {
            return working.transform(NUMBER, "P(z) = (1 − ρ)/(1 − ρz)", &[rho]);
        }
        _ if !queue.discipline.is_plain() => return,
        (Some(_), _) => (
            "P(z) = p₀(A(z) − zF(λ(1 − z)))/(A(z) − z)",
            "W(s) = p₀(s + λ(B(s) − F(s)))/(s − λ + λB(s))",
            vec![("p₀", idle), lambda],
        ),
        (_, Some(vacation)) => (
            "P(z) = (1 − ρ)(1 − V(λ(1 − z)))A(z)/(λv(A(z) − z)); $v$ is the mean vacation.",
            "W(s) = (1 − ρ)(1 − V(s))/(v(s − λ + λB(s)))",
            vec![rho, ("v", vacation.mean()), lambda],
        ),
        _ => (
            "P(z) = (1 − ρ)(1 − z)A(z)/(A(z) − z); It sums $πₙzⁿ$. Its slope at $z = 1$ is the mean number present.",
            "W(s) = (1 − ρ)s/(s − λ + λB(s)); That of the time in system is $W(s)B(s)$. Their inverses give the tails.",
            vec![rho, lambda],
        ),
    };
    working.transform(NUMBER, number, &more[..more.len() - usize::from(!number.contains('λ'))]);
    if is_in_order && queue.batch.is_none() {
        working.transform(WAIT, wait, &more);
    }
}
