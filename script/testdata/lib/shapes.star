load("more.star", "SIDE")

seen = []
text = read_file("note.txt")

def square():
    seen.append(SIDE)
    return Grid(n = 2, m = SIDE)
