"""A small solver for wtgrid: random swaps from the earliest-due-date order.

Usage: mine.py INSTANCE SEED SECONDS
"""

import json
import random
import sys
import time


def cost(instance, sequence):
    now = total = 0
    setups = instance.get("first_setups")  # absent if there are no setups
    for j in sequence:
        job = instance["jobs"][j]
        now += job["processing"] + (setups[j] if setups else 0)
        total += job["weight"] * max(0, now - job["due"])
        setups = setups and instance["setups"][j]
    return total


def main():
    with open(sys.argv[1], encoding="utf-8") as file:
        instance = json.load(file)
    random.seed(int(sys.argv[2]))
    jobs = instance["jobs"]
    sequence = sorted(range(len(jobs)), key=lambda j: jobs[j]["due"])
    best = cost(instance, sequence)
    print(*sequence, flush=True)
    while time.process_time() < float(sys.argv[3]):
        a, b = random.randrange(len(jobs)), random.randrange(len(jobs))
        sequence[a], sequence[b] = sequence[b], sequence[a]
        tried = cost(instance, sequence)
        if tried < best:
            best = tried
            print(*sequence, flush=True)  # wtgrid evaluates it and notes the time
        elif tried > best:
            sequence[a], sequence[b] = sequence[b], sequence[a]


main()
