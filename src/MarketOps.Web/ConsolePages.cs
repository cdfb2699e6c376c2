using System.IO.Compression;
using System.Security.Cryptography;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;

namespace MarketOps.Web;

/// <summary>Serves the console's files. They hold no data: the page asks the API with its user's key, so it has no rights of its own.</summary>
internal static class ConsolePages
{
    public const string Root = "/console/";

    // The browser itself refuses other hosts and inline scripts. Plotly styles its charts inline, and draws a heat map as a data URL.
    private const string Policy =
        "default-src 'none'; script-src 'self'; connect-src 'self'; style-src 'self' 'unsafe-inline'; img-src 'self' data:; base-uri 'none'; form-action 'none'; frame-ancestors 'none'";

    public static void Map(IEndpointRouteBuilder routes)
    {
        foreach (var name in typeof(ConsolePages).Assembly.GetManifestResourceNames())
        {
            var file = new Lazy<Asset>(() => new(name));
            routes.MapGet(name == "index.html" ? Root : Root + name, (HttpContext http) =>
                name == "index.html" && !http.Request.Path.Value!.EndsWith('/') ? Results.Redirect(Root) : Send(file.Value, http));
        }

        routes.MapGet("/", () => Results.Redirect(Root));
    }

    private static IResult Send(Asset file, HttpContext http)
    {
        var headers = http.Response.Headers;
        (headers.ContentSecurityPolicy, headers.XContentTypeOptions, headers.CacheControl, headers.Vary) = (Policy, "nosniff", "no-cache", "Accept-Encoding");
        var takesGzip = http.Request.GetTypedHeaders().AcceptEncoding.Any(encoding => encoding.Value == "gzip" && encoding.Quality != 0);
        if (takesGzip)
            headers.ContentEncoding = "gzip";
        return Results.Bytes(takesGzip ? file.Zipped : file.Plain, file.MediaType, entityTag: new($"\"{file.Digest}\"", isWeak: true));
    }

    private sealed class Asset
    {
        public Asset(string name)
        {
            using var content = typeof(ConsolePages).Assembly.GetManifestResourceStream(name)!;
            Plain = new byte[content.Length];
            content.ReadExactly(Plain);
            using var zipped = new MemoryStream();
            using (var zip = new GZipStream(zipped, CompressionLevel.Optimal))
                zip.Write(Plain);
            (Zipped, Digest) = (zipped.ToArray(), Convert.ToHexStringLower(SHA256.HashData(Plain))[..16]);
            MediaType = Path.GetExtension(name) switch { ".html" => "text/html", ".css" => "text/css", ".svg" => "image/svg+xml", _ => "text/javascript" } + "; charset=utf-8";
        }

        public byte[] Plain { get; }

        public byte[] Zipped { get; }

        public string Digest { get; }

        public string MediaType { get; }
    }
}
