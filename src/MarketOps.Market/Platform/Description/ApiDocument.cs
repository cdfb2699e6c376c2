using System.Reflection;
using System.Text.Json.Nodes;

namespace MarketOps.Market.Platform;

/// <summary>Describes the routes in OpenAPI 3.1, with the same schemas as the bus's messages have.</summary>
internal sealed class ApiDocument
{
    private readonly JsonSchemas _schemas = new("#/components/schemas/");
    private readonly JsonObject _responses = [];

    public static JsonObject Of(Catalog catalog) => new ApiDocument().Describe(catalog);

    private static JsonObject Header(string name, string type, bool required, string description) =>
        new() { ["name"] = name, ["in"] = "header", ["required"] = required, ["description"] = description, ["schema"] = new JsonObject { ["type"] = type } };

    private static JsonObject Operation(string id, string tag, Type message, Role[] roles) => new()
    {
        ["operationId"] = id,
        ["tags"] = new JsonArray(tag),
        ["description"] = $"{XmlDocs.Of(message)}\n\nRoles: {string.Join(", ", roles.Select(role => Text.Of(role)))}.".Trim(),
    };

    private JsonObject Describe(Catalog catalog)
    {
        JsonObject paths = [];
        foreach (var kind in catalog.Commands.Values.OrderBy(kind => kind.Name, StringComparer.Ordinal))
            paths[$"/api/commands/{kind.Name}"] = new JsonObject { ["post"] = Describe(kind) };
        foreach (var kind in catalog.Queries.Values.OrderBy(kind => kind.Name, StringComparer.Ordinal))
            paths[$"/api/{kind.Name}"] = new JsonObject { ["get"] = Describe(kind) };
        foreach (var route in catalog.All<OtherRoute>())
            paths[route.Path] = new JsonObject { ["get"] = route.Describe() };
        return new()
        {
            ["openapi"] = "3.1.0",
            ["info"] = new JsonObject { ["title"] = "MarketOps", ["version"] = "1", ["description"] = "The commands and queries of a MarketOps electricity market." },
            ["security"] = new JsonArray(new JsonObject { ["apiKey"] = new JsonArray() }),
            ["paths"] = paths,
            ["components"] = new JsonObject
            {
                ["securitySchemes"] = new JsonObject { ["apiKey"] = new JsonObject { ["type"] = "http", ["scheme"] = "bearer" } },
                ["parameters"] = new JsonObject
                {
                    ["CommandId"] = Header(MarketRoutes.CommandIdHeader, "string", required: true, "The command's id. A repeat under the same id gets the first reply."),
                    ["DryRun"] = Header(MarketRoutes.DryRunHeader, "boolean", required: false, "Gives the answer that the command would get. Nothing changes, and the id is not used up."),
                    ["Format"] = new JsonObject
                    {
                        ["name"] = ExportFormat.Parameter,
                        ["in"] = "query",
                        ["description"] = "Gives the whole answer as a file to download, in place of a page. It cannot go with `limit` or `after`.",
                        ["schema"] = new JsonObject { ["type"] = "string", ["enum"] = new JsonArray([.. ExportFormat.All.Select(format => (JsonNode)format.Name)]) },
                    },
                },
                ["responses"] = _responses,
                ["schemas"] = _schemas.Definitions,
            },
        };
    }

    private JsonObject Describe(CommandKind kind)
    {
        var operation = Operation(kind.Name, "Commands", kind.Type, kind.Roles);
        operation["parameters"] = new JsonArray(
            new JsonObject { ["$ref"] = "#/components/parameters/CommandId" }, new JsonObject { ["$ref"] = "#/components/parameters/DryRun" });
        operation["requestBody"] = new JsonObject { ["required"] = true, ["content"] = Content(kind.Type) };
        operation["responses"] = new JsonObject
        {
            ["200"] = Response("Accepted", typeof(Reply), "The command took effect."),
            ["401"] = Unauthenticated(),
            ["429"] = RateLimited(),
            ["4XX"] = Response("Refused", typeof(Reply), "Nothing changed: 400 for a bad shape, 403 for another's business, 409 for a used id, 413 for size, 422 for a rule."),
        };
        return operation;
    }

    private JsonObject Describe(QueryKind kind)
    {
        var operation = Operation(kind.Name, "Queries", kind.Type, kind.Roles);
        operation["parameters"] = new JsonArray([.. JsonSchemas.FieldsOf(kind.Type).Select(field =>
        {
            JsonObject parameter = new() { ["name"] = field.Name, ["in"] = "query", ["required"] = field.IsRequired, ["schema"] = _schemas.Of(field.PropertyType) };
            if (XmlDocs.Of((MemberInfo)field.AttributeProvider!) is { } description)
                parameter["description"] = description;
            return parameter;
        }), new JsonObject { ["$ref"] = "#/components/parameters/Format" }]);
        operation["responses"] = new JsonObject
        {
            ["200"] = new JsonObject { ["description"] = "A page of rows.", ["content"] = Content(kind.PageType) },
            ["401"] = Unauthenticated(),
            ["429"] = RateLimited(),
            ["4XX"] = Response("NotAnswered", typeof(Problem), "400 for a bad parameter, 403 for another's data, 422 for a value out of range."),
        };
        return operation;
    }

    private JsonObject Unauthenticated() => Response("Unauthenticated", typeof(Problem), "The API key is missing, unknown or revoked.");

    private JsonObject RateLimited() => Response("RateLimited", typeof(Problem), "The request was not looked at. Wait, and send it again.");

    private JsonObject Response(string name, Type body, string description)
    {
        _responses[name] ??= new JsonObject { ["description"] = description, ["content"] = Content(body) };
        return new() { ["$ref"] = $"#/components/responses/{name}" };
    }

    private JsonObject Content(Type body) => new() { ["application/json"] = new JsonObject { ["schema"] = _schemas.Of(body) } };
}

/// <summary>A route that is neither a command nor a query.</summary>
/// <param name="Describe">Gives its OpenAPI operation.</param>
internal sealed record OtherRoute(string Path, Func<JsonObject> Describe);
