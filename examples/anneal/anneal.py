"""Simulated annealing for wtgrid. It prints a sequence whenever it finds a better one."""

import argparse
import math
import random
import time

from tardiness import Instance


def read_arguments():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("instance")
    parser.add_argument("seed", type=int)
    parser.add_argument("seconds", type=float)
    parser.add_argument("--move", choices=["swap", "insert", "block"], default="swap")
    parser.add_argument("--length", type=int, default=3, help="the most jobs in a block")
    parser.add_argument("--reach", type=int, default=5, help="the most places by which a job moves")
    parser.add_argument("--temperature", type=float, default=1000, help="at the start; it falls to 0")
    return parser.parse_args()


def neighbour(sequence, args):
    changed = sequence[:]
    a = random.randrange(len(sequence))
    b = min(max(a + random.choice([-1, 1]) * random.randint(1, args.reach), 0), len(sequence) - 1)
    if args.move == "swap":
        changed[a], changed[b] = changed[b], changed[a]
        return changed
    end = a + (random.randint(1, args.length) if args.move == "block" else 1)
    del changed[a:end]
    changed[b:b] = sequence[a:end]
    return changed


def main():
    args = read_arguments()
    instance = Instance(args.instance)
    random.seed(args.seed)
    sequence = sorted(range(len(instance.jobs)), key=lambda j: instance.jobs[j][2])  # by due date
    cost = best = instance.cost(sequence)
    print(*sequence, flush=True)
    while (left := 1 - time.process_time() / args.seconds) > 0:
        tried = neighbour(sequence, args)
        tried_cost = instance.cost(tried)
        if tried_cost - cost <= -args.temperature * left * math.log(1 - random.random()):
            sequence, cost = tried, tried_cost
        if cost < best:
            best = cost
            print(*sequence, flush=True)  # wtgrid evaluates it and notes the time


main()
