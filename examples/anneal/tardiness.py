"""Reads an instance in wtgrid's JSON, and evaluates sequences."""

import json


class Instance:
    def __init__(self, path):
        with open(path, encoding="utf-8") as file:
            data = json.load(file)
        self.jobs = [(j["processing"], j["weight"], j["due"], j.get("release", 0)) for j in data["jobs"]]
        zeros = [0] * len(self.jobs)  # an instance without setups has neither key
        self.first_setups = data.get("first_setups", zeros)
        self.setups = data.get("setups", [zeros] * len(self.jobs))

    def cost(self, sequence):
        now = total = 0
        setups = self.first_setups
        for j in sequence:
            processing, weight, due, release = self.jobs[j]
            now = max(now + setups[j], release) + processing
            if now > due:
                total += weight * (now - due)
            setups = self.setups[j]
        return total
