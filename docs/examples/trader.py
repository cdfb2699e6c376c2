#!/usr/bin/env python3
"""Trades one resource over the bus, knowing nothing of the market but the files in contracts/.

It offers a curve that falls, is refused, corrects it, and waits for its award and its first instruction.
Needs pika (`pip install pika`). The key is read from MARKETOPS_KEY.
"""

import argparse
import json
import os
import sys
import uuid
from pathlib import Path

import pika


class Market:
    def __init__(self, broker, key, participant, contracts):
        channels = json.loads((contracts / "asyncapi.json").read_text(encoding="utf-8"))["channels"]
        self.commands, self.inbox = (
            channels[name]["address"].format(role="participant", name=participant) for name in ("commands", "inbox")
        )
        self.user, secret = key.split(".", 1)
        parameters = pika.URLParameters(broker)
        parameters.credentials = pika.PlainCredentials(self.user, secret)
        self.connection = pika.BlockingConnection(parameters)
        self.channel = self.connection.channel()
        self.channel.confirm_delivery()
        self.channel.basic_qos(prefetch_count=16)

    def send(self, name, command):
        """Returns the command's id. Sent again under the same id, a command takes effect once."""
        command_id = str(uuid.uuid4())
        properties = pika.BasicProperties(
            type=name, message_id=command_id, user_id=self.user, content_type="application/json", delivery_mode=2
        )
        self.channel.basic_publish(self.commands, "", json.dumps(command), properties, mandatory=True)
        return command_id

    def read(self, handle):
        """Passes each message of the inbox to handle, until it returns true. A message is acknowledged once it is handled."""
        for delivery, properties, body in self.channel.consume(self.inbox):
            done = handle(properties, json.loads(body))
            self.channel.basic_ack(delivery.delivery_tag)
            if done:
                return


class Trader:
    def __init__(self, market, offer):
        self.market, self.offer = market, offer
        self.curve = offer["offer"]["schedules"][0]["curve"]
        self.awarded = self.instructed = False

        # The mistake: the prices in the wrong order.
        self.submit(sorted((point["price"] for point in self.curve), reverse=True))

    def submit(self, prices):
        for point, price in zip(self.curve, prices):
            point["price"] = price
        self.awaited = self.market.send("submit-offer", self.offer)

    def handle(self, properties, message):
        ours = message.get("operatingDay") == self.offer["operatingDay"]
        if properties.type in ("reply", "problem") and properties.correlation_id == self.awaited:
            self.answered(message)
        elif properties.type == "award-notice" and ours:
            hours = [award["mw"] for award in message["awards"] if award.get("resource") == self.offer["resource"]]
            print(f"award: {sum(hours):g} MWh in {len(hours)} hours", flush=True)
            self.awarded = True
        elif properties.type == "instruction-notice" and ours and message["instruction"]["resource"] == self.offer["resource"]:
            print(f"instruction: {message['instruction']['basePointMw']:g} MW from {message['instruction']['start']}", flush=True)
            self.instructed = True
        return self.awarded and self.instructed

    def answered(self, answer):
        for fault in answer["faults"]:
            print(f"refused: {fault['code']} at {fault['field']}: {fault['message']}", flush=True)
        if answer.get("accepted"):
            print("accepted", flush=True)
        elif {fault["code"] for fault in answer["faults"]} == {"curve-not-rising"}:
            self.submit(sorted(point["price"] for point in self.curve))
        else:
            sys.exit("This example cannot mend that.")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--broker", required=True, help="such as amqp://127.0.0.1:5672")
    parser.add_argument("--participant", required=True)
    parser.add_argument("--resource", required=True, help="one of yours, large enough for the offer in contracts/examples")
    parser.add_argument("--day", required=True, help="the operating day, YYYY-MM-DD")
    parser.add_argument("--revision", type=int, default=1, help="above that of any offer that stands for the day")
    parser.add_argument("--contracts", type=Path, default=Path(__file__).resolve().parent / "../../contracts")
    arguments = parser.parse_args()
    key = os.environ.get("MARKETOPS_KEY", "")
    if "." not in key:
        parser.error("set MARKETOPS_KEY to the key that the operator issued")

    offer = json.loads((arguments.contracts / "examples/submit-offer.json").read_text(encoding="utf-8"))
    offer.update(operatingDay=arguments.day, resource=arguments.resource, revision=arguments.revision)
    market = Market(arguments.broker, key, arguments.participant, arguments.contracts)
    market.read(Trader(market, offer).handle)
    market.connection.close()


if __name__ == "__main__":
    main()
