# You are the oracle: which job offers would you take?
# Stop at any time. The journal keeps your answers, and the next run goes on from there.

g = Grid({
    "salary": ["50k", "65k", "80k", "100k"],
    "commute": ["an hour", "half an hour", "no time"],
    "holidays": [20, 25, 30],
})

you = oracles.ask(g, "Would you take {salary} with {holidays} days off, if getting there takes {commute}?")
print(recognize(g, you, journal = "interview.jsonl"))
