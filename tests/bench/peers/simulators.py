"""Prints the customers a second of M/M/10 at a load of 0.9. The arguments are the library and its folder."""

import random
import statistics
import sys
import time

sys.path.insert(0, sys.argv[2])
CUSTOMERS = 50_000


def with_simpy():
    import simpy

    world, waits = simpy.Environment(), []
    servers = simpy.Resource(world, 10)

    def visit():
        arrived = world.now
        with servers.request() as turn:
            yield turn
            waits.append(world.now - arrived)
            yield world.timeout(random.expovariate(1))

    def source():
        for _ in range(CUSTOMERS):
            yield world.timeout(random.expovariate(9))
            world.process(visit())

    world.process(source())
    return world.run


def with_ciw():
    import ciw

    network = ciw.create_network(
        arrival_distributions=[ciw.dists.Exponential(9)],
        service_distributions=[ciw.dists.Exponential(1)],
        number_of_servers=[10],
    )
    return lambda: ciw.Simulation(network).simulate_until_max_customers(CUSTOMERS)


def rate():
    run = {"simpy": with_simpy, "ciw": with_ciw}[sys.argv[1]]()
    began = time.perf_counter()
    run()
    return CUSTOMERS / (time.perf_counter() - began)


print(statistics.median(rate() for _ in range(3)))
