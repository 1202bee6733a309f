"""Markov chains that both rpp and Storm can state, each in its own language."""

from typing import NamedTuple


class Chain(NamedTuple):
    """rpp is asked for P(true), or for the total of the `reward`; Storm, the `question`."""

    name: str
    program: str
    prism: str
    question: str
    reward: str | None = None


def epidemic(people: int) -> Chain:
    """Weights that are computed from the state. Does it reach more than half of the people?"""
    program = f"""
    {{
      int[0..{people}] healthy = {people - 1};
      int[0..{people}] ill = 1;
      while ill > 0 {{
        if flip(3 * healthy // (3 * healthy + {people})) {{ healthy--; ill++; }} else ill--;
      }}
      return 2 * healthy < {people};
    }}"""
    prism = f"""
    dtmc
    formula spread = 3 * healthy / (3 * healthy + {people});
    module town
      healthy : [0..{people}] init {people - 1};
      ill : [0..{people}] init 1;
      [] ill > 0 & healthy > 0 ->
        spread : (healthy' = healthy - 1) & (ill' = ill + 1) + 1 - spread : (ill' = ill - 1);
      [] ill > 0 & healthy = 0 -> (ill' = ill - 1);
      [] ill = 0 -> true;
    endmodule"""
    return Chain(f"epidemic {people:,}", program, prism, f"P=? [F ill=0 & 2*healthy<{people}]")


def checksum(bits: int, modulus: int = 32749) -> Chain:
    """Wide layers without a pattern. Is the remainder of the errors in a message below 100?"""
    program = f"""
    {{
      int[0..{modulus}] rest = 0;
      for (int sent = 0; sent < {bits}; sent++) rest = (2 * rest + (flip(0.1) ? 1 : 0)) % {modulus};
      return rest < 100;
    }}"""
    prism = f"""
    dtmc
    module line
      rest : [0..{modulus}] init 0;
      sent : [0..{bits}] init 0;
      [] sent < {bits} -> 0.1 : (rest' = mod(2 * rest + 1, {modulus})) & (sent' = sent + 1)
                        + 0.9 : (rest' = mod(2 * rest, {modulus})) & (sent' = sent + 1);
      [] sent = {bits} -> true;
    endmodule"""
    return Chain(f"checksum {bits}", program, prism, f"P=? [F sent={bits} & rest<100]")


def tandem(room: int) -> Chain:
    """One large cycle. Does the second of two queues fill up before both are empty?"""
    program = f"""
    {{
      int[0..{room}] front = {room // 2};
      int[0..{room}] back = 0;
      while front + back > 0 && back < {room} prob {{
        0.35: if front < {room} front++;
        0.4: if front > 0 {{ front--; back++; }}
        0.25: if back > 0 back--;
      }}
      return back == {room};
    }}"""
    prism = f"""
    dtmc
    formula busy = front + back > 0 & back < {room};
    module queues
      front : [0..{room}] init {room // 2};
      back : [0..{room}] init 0;
      [] busy -> 0.35 : (front' = min(front + 1, {room}))
               + 0.4 : (front' = max(front - 1, 0)) & (back' = back + min(front, 1))
               + 0.25 : (back' = max(back - 1, 0));
      [] !busy -> true;
    endmodule"""
    return Chain(f"tandem {room}", program, prism, f"P=? [F back={room}]")


def lamps(count: int) -> Chain:
    """An array. A random lamp in a ring lights up or copies the next. When are all lit?"""
    program = f"""
    {{
      bool lit[{count}];
      int[0..{count}] dark = {count};
      while dark > 0 {{
        reward steps += 1;
        int lamp = uniform({count});
        bool now = flip(0.5) || lit[(lamp + 1) % {count}];
        dark += (lit[lamp] ? 1 : 0) - (now ? 1 : 0);
        lit[lamp] = now;
      }}
    }}"""
    names, each = [f"lit{lamp}" for lamp in range(count)], f"1/{2 * count}"
    moves = " + ".join(
        f"{each} : ({lamp}' = true) + {each} : ({lamp}' = {neighbour})"
        for lamp, neighbour in zip(names, names[1:] + names[:1], strict=True)
    )
    prism = f"""
    dtmc
    formula bright = {" & ".join(names)};
    module ring
      {" ".join(f"{lamp} : bool init false;" for lamp in names)}
      [] !bright -> {moves};
      [] bright -> true;
    endmodule
    label "bright" = bright;
    rewards !bright : 1; endrewards"""
    return Chain(f"lamps {count}", program, prism, 'R=? [F "bright"]', "steps")


CHAINS = [epidemic(1200), checksum(50), tandem(250), lamps(14)]
