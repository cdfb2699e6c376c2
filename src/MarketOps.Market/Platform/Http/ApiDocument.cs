using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.OpenApi;

namespace MarketOps.Market.Platform;

/// <summary>Describes the routes in OpenAPI.</summary>
internal static class ApiDocument
{
    private const string KeyScheme = "apiKey";

    public static void AddApiDocument(this IServiceCollection services)
    {
        services.ConfigureHttpJsonOptions(json =>
        {
            json.SerializerOptions.NumberHandling = MarketJson.Options.NumberHandling;
            json.SerializerOptions.RespectRequiredConstructorParameters = true;
            json.SerializerOptions.Converters.Add(MarketJson.Options.Converters.OfType<System.Text.Json.Serialization.JsonStringEnumConverter>().Single());
        });
        services.AddOpenApi(options => options.AddDocumentTransformer((document, _, _) =>
        {
            document.Info = new() { Title = "MarketOps", Version = "1" };
            document.AddComponent(KeyScheme, new OpenApiSecurityScheme { Type = SecuritySchemeType.Http, Scheme = "bearer" });
            document.Security = [new() { [new OpenApiSecuritySchemeReference(KeyScheme, document)] = [] }];
            return Task.CompletedTask;
        }));
    }

    public static void Describe(this RouteHandlerBuilder route, CommandKind kind)
    {
        route.WithName(kind.Name).WithTags("Commands").WithDescription(Audience(kind.Roles)).Produces<Problem>(StatusCodes.Status401Unauthorized);
        foreach (var status in new[] { 200, 400, 403, 409, 413, 422 })
            route.Produces<Reply>(status);

        // Any content type is taken, so that every body gets a coded answer.
        route.Accepts(kind.Type, "application/json", "*/*").AddOpenApiOperationTransformer((operation, _, _) =>
        {
            operation.RequestBody?.Content?.Remove("*/*");
            operation.Parameters =
            [
                new OpenApiParameter
                {
                    Name = MarketRoutes.CommandIdHeader,
                    In = ParameterLocation.Header,
                    Required = true,
                    Description = "The command's id. A repeat under the same id gets the first reply.",
                    Schema = new OpenApiSchema { Type = JsonSchemaType.String },
                },
            ];
            return Task.CompletedTask;
        });
    }

    public static void Describe(this RouteHandlerBuilder route, QueryKind kind)
    {
        route.WithName(kind.Name).WithTags("Queries").WithDescription(Audience(kind.Roles)).Produces(StatusCodes.Status200OK, kind.PageType);
        foreach (var status in new[] { 400, 401, 403, 422 })
            route.Produces<Problem>(status);
        route.AddOpenApiOperationTransformer(async (operation, context, cancellation) =>
        {
            operation.Parameters = [];
            foreach (var field in MarketJson.Options.GetTypeInfo(kind.Type).Properties)
            {
                var type = Nullable.GetUnderlyingType(field.PropertyType) ?? field.PropertyType;
                var schema = await context.GetOrCreateSchemaAsync(type, cancellationToken: cancellation);
                operation.Parameters.Add(new OpenApiParameter { Name = field.Name, In = ParameterLocation.Query, Required = field.IsRequired, Schema = schema });
            }
        });
    }

    private static string Audience(Role[] roles) => $"Roles: {string.Join(", ", roles.Select(role => Text.Of(role)))}.";
}
