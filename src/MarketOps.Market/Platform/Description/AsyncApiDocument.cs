using System.Reflection;
using System.Text.Json.Nodes;

namespace MarketOps.Market.Platform;

/// <summary>The bus in AsyncAPI 3.0, from a participant's side: it sends commands, and receives replies and notices.</summary>
internal static class AsyncApiDocument
{
    private const string AmqpBindingVersion = "0.3.0";

    public static JsonObject Of(Catalog catalog)
    {
        var commands = catalog.Commands.Values.OrderBy(kind => kind.Name, StringComparer.Ordinal).ToArray();
        var notices = typeof(INotice).Assembly.GetExportedTypes().Where(type => type.IsClass && type.IsAssignableTo(typeof(INotice)))
            .Select(type => (Name: MarketJson.NameOf(type), Topics: type.GetCustomAttribute<PublishedOnAttribute>()?.Topics ?? []))
            .OrderBy(notice => notice.Name, StringComparer.Ordinal).ToArray();
        var topics = notices.SelectMany(notice => notice.Topics, (notice, topic) => (notice.Name, Topic: topic)).ToLookup(entry => entry.Topic, entry => entry.Name);
        string[] answers = [BusNames.ReplyType, BusNames.ProblemType];

        JsonObject messages = [];
        foreach (var kind in commands)
            messages[kind.Name] = Message(kind.Name, "command", $"For the roles: {string.Join(", ", kind.Roles.Select(role => Text.Of(role)))}.");
        foreach (var name in answers)
            messages[name] = Message(name, "answer");
        foreach (var (name, _) in notices)
            messages[name] = Message(name, "notice");

        var names = new BusNames(Role.Participant, "{name}");
        JsonObject channels = new()
        {
            ["commands"] = OwnChannel(names.Commands, commands.Select(kind => kind.Name), Exchange(Templated(names.Commands), "fanout"),
                $"The exchange of one identity's commands. A query of openapi.json may be sent here too, with the type {BusNames.QueryPrefix}NAME and its " +
                $"parameters as a JSON object; its answer has the type {BusNames.PageType} or {BusNames.ProblemType}."),
            ["inbox"] = OwnChannel(names.Inbox, [.. answers, .. notices.Where(notice => notice.Topics.Count == 0).Select(notice => notice.Name)], Queue(Templated(names.Inbox)),
                "The durable queue of one identity's answers and private notices. The market declares it."),
        };
        JsonObject operations = new() { ["send-command"] = SendOperation(answers), ["read-inbox"] = Operation("receive", "inbox", new() { ["ack"] = true }) };
        foreach (var topic in topics.OrderBy(topic => topic.Key, StringComparer.Ordinal))
        {
            channels[topic.Key] = Channel(topic.Key, topic, Exchange(BusNames.PublicExchange, "topic"),
                $"Public. Bind a queue whose name begins with {Templated(names.OwnPrefix)} to this routing key.");
            operations[$"read-{topic.Key}"] = Operation("receive", topic.Key, []);
        }

        return new()
        {
            ["asyncapi"] = "3.0.0",
            ["info"] = new JsonObject
            {
                ["title"] = "MarketOps bus",
                ["version"] = typeof(ICommand).Assembly.GetName().Version!.ToString(3),
                ["description"] = "AMQP 0-9-1 on RabbitMQ. A key is ID.SECRET: connect with ID as the user and SECRET as the password.",
            },
            ["defaultContentType"] = "application/json",
            ["channels"] = channels,
            ["operations"] = operations,
            ["components"] = new JsonObject { ["messages"] = messages, ["messageTraits"] = Traits() },
        };
    }

    private static string Templated(string name) => name.Replace($".{Text.Of(Role.Participant)}.", ".{role}.", StringComparison.Ordinal);

    private static JsonObject Reference(string target) => new() { ["$ref"] = target };

    private static JsonObject Amqp(JsonObject binding)
    {
        binding["bindingVersion"] = AmqpBindingVersion;
        return new() { ["amqp"] = binding };
    }

    private static JsonObject Exchange(string name, string type) =>
        new() { ["is"] = "routingKey", ["exchange"] = new JsonObject { ["name"] = name, ["type"] = type, ["durable"] = true } };

    private static JsonObject Queue(string name) => new() { ["is"] = "queue", ["queue"] = new JsonObject { ["name"] = name, ["durable"] = true } };

    private static JsonObject Channel(string address, IEnumerable<string> messages, JsonObject binding, string description) => new()
    {
        ["address"] = address,
        ["description"] = description,
        ["bindings"] = Amqp(binding),
        ["messages"] = new JsonObject(messages.Select(name => KeyValuePair.Create(name, (JsonNode?)Reference($"#/components/messages/{name}")))),
    };

    private static JsonObject OwnChannel(string address, IEnumerable<string> messages, JsonObject binding, string description)
    {
        var channel = Channel(Templated(address), messages, binding, description);
        channel["parameters"] = new JsonObject
        {
            ["role"] = new JsonObject { ["description"] = "The key's role.", ["enum"] = new JsonArray([.. Enum.GetValues<Role>().Select(role => (JsonNode?)Text.Of(role))]) },
            ["name"] = new JsonObject { ["description"] = "The participant's id, or for another role the name under which the key was issued." },
        };
        return channel;
    }

    private static JsonObject Operation(string action, string channel, JsonObject binding) =>
        new() { ["action"] = action, ["channel"] = Reference($"#/channels/{channel}"), ["bindings"] = Amqp(binding) };

    private static JsonObject SendOperation(string[] answers)
    {
        var send = Operation("send", "commands", new() { ["deliveryMode"] = 2 });
        send["reply"] = new JsonObject
        {
            ["channel"] = Reference("#/channels/inbox"),
            ["messages"] = new JsonArray([.. answers.Select(name => Reference($"#/channels/inbox/messages/{name}"))]),
        };
        return send;
    }

    private static JsonObject Message(string name, string trait, string? summary = null)
    {
        JsonObject message = new()
        {
            ["name"] = name,
            ["payload"] = Reference($"schemas/{name}.schema.json"),
            ["bindings"] = Amqp(new() { ["messageType"] = name }),
            ["traits"] = new JsonArray(Reference($"#/components/messageTraits/{trait}")),
        };
        if (summary is not null)
            message["summary"] = summary;
        return message;
    }

    /// <summary>AsyncAPI's binding has no place for most AMQP properties, so they stand in an extension.</summary>
    private static JsonObject Traits() => new()
    {
        ["command"] = new JsonObject
        {
            ["headers"] = new JsonObject
            {
                ["type"] = "object",
                ["properties"] = new JsonObject
                {
                    [BusNames.DryRunHeader] = new JsonObject { ["type"] = "boolean", ["description"] = "True to get the answer and change nothing." },
                },
            },
            ["x-amqp-properties"] = new JsonObject
            {
                ["type"] = "Required: the message's name.",
                ["message_id"] = "Required: the command's id, 1 to 128 printable ASCII characters without spaces. A repeat under it gets the first answer.",
                ["user_id"] = "Required: the user under which the sender connected.",
                ["correlation_id"] = "Optional: comes back on the answer, in place of the message_id.",
                ["reply_to"] = "Optional: a queue of the sender's own, which gets the answer in place of the inbox.",
            },
        },
        ["answer"] = new JsonObject
        {
            ["x-amqp-properties"] = new JsonObject { ["type"] = "The message's name.", ["correlation_id"] = "The request's correlation_id, or else its message_id." },
        },
        ["notice"] = new JsonObject
        {
            ["x-amqp-properties"] = new JsonObject { ["type"] = "The message's name.", ["message_id"] = "The same each time that the notice is delivered." },
        },
    };
}
