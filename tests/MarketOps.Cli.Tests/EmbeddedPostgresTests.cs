using System.Diagnostics;
using System.Globalization;
using MarketOps.Cli.Database;
using MarketOps.Tests;
using Npgsql;

namespace MarketOps.Cli.Tests;

public sealed class EmbeddedPostgresTests(TestDatabase databases) : IDisposable
{
    private readonly ScratchFolder _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public async Task Keeps_its_data_in_a_private_folder_with_an_awkward_path()
    {
        var data = _scratch[Path.Combine("a market's data é", new string('x', 120))];
        string stopped;
        await using (var first = await StartAsync(data))
        {
            await AskAsync(first.ConnectionString, "create table kept as select 42 as answer");
            stopped = first.ConnectionString;
        }

        await Assert.ThrowsAnyAsync<NpgsqlException>(() => AskAsync(stopped, "select 1"));
        await using var second = await StartAsync(data);
        Assert.Equal(42, await AskAsync(second.ConnectionString, "select answer from kept"));
        if (!OperatingSystem.IsWindows())
        {
            Assert.Equal(PrivateFolder.Mode, File.GetUnixFileMode(_scratch.Root));
            Assert.Equal(PrivateFolder.Mode, File.GetUnixFileMode(Path.Combine(data, "database")));
        }
    }

    [Fact]
    public async Task Is_durable_and_closed_to_others_and_has_one_owner_but_takes_guests()
    {
        await using var owner = await StartAsync(_scratch.Root);

        var second = await Assert.ThrowsAsync<DatabaseException>(() => StartAsync(_scratch.Root));
        Assert.Contains($"in use by another marketops (process {Environment.ProcessId})", second.Message);

        await using (var guest = await StartAsync(_scratch.Root, Tenancy.Guest))
            Assert.Equal(owner.ConnectionString, guest.ConnectionString);

        const string Settings = """
            select concat_ws(' ', current_setting('fsync'), current_setting('synchronous_commit'), current_setting('listen_addresses'),
                current_setting('server_encoding'), datcollate) from pg_database where datname = current_database()
            """;
        Assert.Equal("on on 127.0.0.1 UTF8 C", await AskAsync(owner.ConnectionString, Settings));
        var stranger = new NpgsqlConnectionStringBuilder(owner.ConnectionString) { Password = "wrong" };
        var refusal = await Assert.ThrowsAsync<PostgresException>(() => AskAsync(stranger.ConnectionString, "select 1"));
        Assert.Equal(PostgresErrorCodes.InvalidPassword, refusal.SqlState);
    }

    [Fact]
    public async Task Recovers_what_was_committed_when_the_server_is_killed()
    {
        await using (var first = await StartAsync(_scratch.Root))
        {
            await AskAsync(first.ConnectionString, "create table kept as select 42 as answer");
            using var server = Process.GetProcessById(int.Parse(File.ReadLines(PidFile(_scratch.Root)).First(), CultureInfo.InvariantCulture));
            server.Kill();
            while (Postmaster.Find(Path.GetDirectoryName(PidFile(_scratch.Root))!) is not null)
                await Task.Delay(20);
        }

        await using var second = await StartAsync(_scratch.Root);
        Assert.Equal(42, await AskAsync(second.ConnectionString, "select answer from kept"));
    }

    [Fact]
    public async Task Names_the_version_to_install_for_a_folder_that_another_made()
    {
        Directory.CreateDirectory(_scratch["database/postgres/cluster"]);
        await File.WriteAllTextAsync(_scratch["database/postgres/cluster/PG_VERSION"], "99\n");

        var failure = await Assert.ThrowsAsync<DatabaseException>(() => StartAsync(_scratch.Root));

        Assert.Matches("made by PostgreSQL 99, which is not installed. Run `.* install .*99", failure.Message);
    }

    [Fact]
    public async Task Each_test_database_starts_empty()
    {
        await AskAsync(await databases.CreateAsync(), "create table mine ()");

        Assert.Equal(0L, await AskAsync(await databases.CreateAsync(), "select count(*) from pg_tables where tablename = 'mine'"));
    }

    private static string PidFile(string data) => Path.Combine(data, "database", "postgres", "cluster", "postmaster.pid");

    private static Task<EmbeddedPostgres> StartAsync(string data, Tenancy tenancy = Tenancy.Owner) =>
        EmbeddedPostgres.StartAsync(data, tenancy, _ => { }, CancellationToken.None);

    private static async Task<object?> AskAsync(string connectionString, string sql)
    {
        await using var source = NpgsqlDataSource.Create(connectionString);
        await using var command = source.CreateCommand(sql);
        return await command.ExecuteScalarAsync();
    }
}
