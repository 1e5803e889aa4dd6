% Prints the seconds and one figure, for the 45 x 45 lattice and for the three classes of solvers.js.
addpath(genpath(argv(){1}));

side = 45;
up = spdiags(ones(side, 1), 1, side, side);
Q = kron(up, speye(side)) + 1.2 * kron(up', up) + 1.1 * kron(speye(side), up');
Q -= spdiags(sum(Q, 2), 0, side^2, side^2);
for turn = 1:9
  tic; law = ctmc(Q); times(turn) = toc;
end
jobs = (0:side - 1)' + (0:side - 1);
printf("%g %.12g ", median(times), law * jobs(:));

S = 0.02 * (1 + mod((2:4)' * (0:9), 7));
tic; [~, ~, ~, X] = qncmmva([20 20 20], S, ones(3, 10), ones(1, 10), [5 5 5]);
printf("%g %.12g\n", toc, X(1, 1));
