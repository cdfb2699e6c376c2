using MarketOps.Cli.Database;
using Npgsql;

namespace MarketOps.Cli.Tests;

internal static class PostgresTools
{
    public static async Task RunAsync(string program, string connection, params string[] arguments)
    {
        var (to, programs) = (new NpgsqlConnectionStringBuilder(connection), await PostgresBinaries.ObtainAsync(majorVersion: null, _ => { }, CancellationToken.None));
        var start = ExternalProgram.Describe(programs.PathOf(program), [$"--dbname=host={to.Host} port={to.Port} user={to.Username} dbname={to.Database}", .. arguments]);
        start.Environment["PGPASSWORD"] = to.Password;
        await ExternalProgram.RunAsync(start, $"run {program}");
    }
}
