#!/usr/bin/python3
"""Simulated differential-drive robots that follow the waypoints of `hqvp watch`. See docs/guides/robots.md."""
import argparse
import itertools
import json
import math
import os
import re
import sys
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Optional

try:
    import paho.mqtt.client as mqtt
except ImportError:
    sys.exit(f"{sys.executable} has no paho-mqtt. Run 'pip install paho-mqtt', or on Debian install the package "
             "python3-paho-mqtt and run this with /usr/bin/python3.")

Point = tuple[float, float]

RADIUS = 0.17  # m, the body. Give hqvp 0.22, which leaves a margin for arcs.
SPEED = 0.6  # m/s
TURN_RATE = 4.0  # rad/s
AIM = 0.1  # rad. A robot that is further off its heading turns on the spot, so its path stays nearly straight.
TICK = 0.05  # s


@dataclass
class Robot:
    """Replace drive() with your motors and your odometry."""

    x: float
    y: float
    range: float
    heading: float = 0.0
    waypoint: Optional[Point] = None
    note: str = ""

    def drive(self) -> None:
        goal_x, goal_y = self.waypoint or (self.x, self.y)
        distance = math.hypot(goal_x - self.x, goal_y - self.y)
        if distance < 0.001:
            return
        error = math.remainder(math.atan2(goal_y - self.y, goal_x - self.x) - self.heading, math.tau)
        step = min(SPEED * TICK, distance) if abs(error) < AIM else 0.0
        self.x += step * math.cos(self.heading)
        self.y += step * math.sin(self.heading)
        self.heading += max(-TURN_RATE * TICK, min(TURN_RATE * TICK, error))


class Hall:
    """Measures the robots, and plays no part in steering them. It takes the floor and the obstacles for boxes."""

    GRID = 0.2  # m

    def __init__(self, scenario: dict) -> None:
        rings = [scenario["workspace"], *scenario["obstacles"]]
        self.floor, *self.obstacles = [(min(ring), max(ring)) for ring in rings]
        (left, bottom), (right, top) = self.floor
        columns, rows = range(round((right - left) / self.GRID)), range(round((top - bottom) / self.GRID))
        grid = [(left + (i + 0.5) * self.GRID, bottom + (j + 0.5) * self.GRID) for i in columns for j in rows]
        density = scenario["density"]
        self.masses = {
            point: self.GRID**2 * (density["base"] + sum(
                peak["weight"] * math.exp(-0.5 * (math.dist(point, (peak["x"], peak["y"])) / peak["sigma"]) ** 2)
                for peak in density["peaks"]))
            for point in grid if self.to_wall(*point) > 0}

    def to_wall(self, x: float, y: float) -> float:
        (left, bottom), (right, top) = self.floor
        return min(x - left, right - x, y - bottom, top - y, *(
            math.hypot(max(x0 - x, 0, x - x1), max(y0 - y, 0, y - y1)) for (x0, y0), (x1, y1) in self.obstacles))

    def cost(self, robots: list[Robot]) -> float:
        """What cover lowers: each place costs (distance / range) squared, and 1 where no robot reaches."""
        return sum(mass * min(1.0, *((math.dist(point, (r.x, r.y)) / r.range) ** 2 for r in robots))
                   for point, mass in self.masses.items())


def connect(args: argparse.Namespace, robots: dict[str, Robot]) -> mqtt.Client:
    def on_message(_client: mqtt.Client, _data: None, message: mqtt.MQTTMessage) -> None:
        *_, name, leaf = message.topic.split("/")
        if name not in robots or not message.payload:
            return
        body = json.loads(message.payload)
        if leaf == "waypoint":
            robots[name].waypoint = (body["userX"], body["userY"])
        elif not message.retain:  # A retained status may be left from the last run.
            robots[name].note = body.get("note", "")

    topics = [(f"hqvp/v1/{args.swarm}/node/+/{leaf}", 0) for leaf in ("waypoint", "status")]
    # Version 2 of paho asks which callbacks we have. Debian's 1.6 does not.
    client = mqtt.Client(mqtt.CallbackAPIVersion.VERSION2) if hasattr(mqtt, "CallbackAPIVersion") else mqtt.Client()
    if "HQVP_PASSWORD" in os.environ:
        client.username_pw_set(os.environ.get("HQVP_USER", "operator"), os.environ["HQVP_PASSWORD"])
    client.on_connect = lambda *_: client.subscribe(topics)
    client.on_message = on_message
    client.connect(args.host, args.port)
    client.loop_start()
    return client


def plot(costs: list[Point], path: Path) -> None:
    end, top = costs[-1][0], max(cost for _, cost in costs)
    line = " ".join(f"{50 + 520 * t / end:.1f},{270 - 240 * cost / top:.1f}" for t, cost in costs)
    path.write_text(f"""<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 600 300" font-family="sans-serif">
<rect width="600" height="300" fill="white"/><path d="M50 30V270H570" fill="none" stroke="gray"/>
<polyline points="{line}" fill="none" stroke="steelblue" stroke-width="2"/><text x="50" y="20">Cost</text>
<g text-anchor="end"><text x="45" y="36">{top:.0f}</text><text x="45" y="275">0</text>
<text x="570" y="290">{end:.0f} s</text></g></svg>
""")


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--scenario", type=Path, default=Path(__file__).with_suffix(".json"))
    parser.add_argument("--host", default="127.0.0.1")
    parser.add_argument("--port", type=int, default=1883)
    parser.add_argument("--swarm", default="default")
    parser.add_argument("--seconds", type=float, default=300, help="give up after this long")
    parser.add_argument("--plot", type=Path, default=Path("cost.svg"))
    args = parser.parse_args()

    scenario = json.loads(re.sub(r"//.*", "", args.scenario.read_text()))
    robots = {agent["id"]: Robot(agent["x"], agent["y"], agent["range"]) for agent in scenario["agents"]}
    team, hall = list(robots.values()), Hall(scenario)
    client = connect(args, robots)

    costs: list[Point] = []
    wall = gap = math.inf
    for tick in range(round(args.seconds / TICK)):
        for name, robot in robots.items():
            robot.drive()
            if tick % 2 == 0:
                position = json.dumps({"userX": round(robot.x, 4), "userY": round(robot.y, 4)})
                client.publish(f"hqvp/v1/{args.swarm}/node/{name}/position", position)
        wall = min(wall, *(hall.to_wall(robot.x, robot.y) for robot in team))
        gap = min(gap, *(math.hypot(a.x - b.x, a.y - b.y) for a, b in itertools.combinations(team, 2)))
        if tick % 20 == 0:
            costs.append((tick * TICK, hall.cost(team)))
            if tick > 0 and all(robot.note not in ("", "working") for robot in team):
                break
        time.sleep(TICK)

    plot(costs, args.plot)
    reached = sum(robot.note == "reached" for robot in team)
    print(f"{reached} of {len(team)} robots reached the goal in {costs[-1][0]:.0f} s.")
    print(f"The cost fell from {costs[0][1]:.1f} to {costs[-1][1]:.1f}; see {args.plot}.")
    print(f"No robot's centre came nearer than {wall:.3f} m to a wall, or {gap:.3f} m to another's.")
    return 0 if reached == len(team) and wall >= RADIUS and gap >= 2 * RADIUS else 1


if __name__ == "__main__":
    sys.exit(main())
