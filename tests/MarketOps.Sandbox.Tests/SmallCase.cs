namespace MarketOps.Sandbox.Tests;

/// <summary>Three buses, a coal unit, a turbine and a wind farm, in one flat folder. A test changes what it is about.</summary>
internal sealed class SmallCase : IDisposable
{
    public static readonly DateOnly Day = new(2020, 7, 15);
    public static readonly DateTimeOffset Midnight = new(2020, 7, 15, 4, 0, 0, TimeSpan.Zero);

    private readonly DirectoryInfo _folder = Directory.CreateTempSubdirectory("marketops-case-");

    public Dictionary<string, string> Files { get; } = new()
    {
        ["bus.csv"] = """
            Bus ID,Bus Name,BaseKV,MW Load,Area
            1,Ash,230,0,1
            2,Birch,230,30.5,1
            7,Cèdre,138,90,2
            """,
        ["branch.csv"] = """
            UID,From Bus,To Bus,R,X,Cont Rating,STE Rating,Tr Ratio
            L1,1,2,0.01,0.1,150,180,0
            L2,2,7,0.01,0.2,0,0,1.02
            L3,7,1,0.02,0.25,120,NA,
            """,
        ["gen.csv"] = """
            GEN UID,Bus ID,Unit Type,Fuel,PMax MW,PMin MW,Fuel Price $/MMBTU,VOM,Output_pct_0,Output_pct_1,Output_pct_2,HR_avg_0,HR_incr_1,HR_incr_2,Start Heat Hot MBTU,Start Heat Cold MBTU,Non Fuel Start Cost $
            coal,1,STEAM,Coal,200,80,2,1,0.4,0.7,1,12000,9000,10000,100,300,50
            peaker,7,CT,NG,50,10,4,0,0.2,1,NA,9000,11000,NA,,,
            breeze,2,WIND,Wind,60,0,0,0,,,,,,,,,
            """,
        ["timeseries_pointers.csv"] = """
            Simulation,Category,Object,Parameter,Scaling Factor,Data File
            DAY_AHEAD,Area,1,MW Load,500,hourly.csv
            DAY_AHEAD,Area,2,MW Load,500,hourly.csv
            DAY_AHEAD,Generator,breeze,PMax MW,60,hourly.csv
            REAL_TIME,Generator,breeze,PMax MW,60,wind.csv
            """,
        ["hourly.csv"] = Hourly(Day),
        ["wind.csv"] = Series("breeze", Day, 288, period => $"{period / 10m}"),
    };

    public string Root => _folder.FullName;

    /// <summary>In period p, area 1 has 30 + p MW, area 2 has 90.5 MW, and the wind p MW.</summary>
    public static string Hourly(DateOnly day) => Series("1,2,breeze", day, 24, period => $"{30 + period},90.5,{period}");

    public static string Series(string columns, DateOnly day, int periods, Func<int, string> values) => string.Join('\n',
        [$"Year,Month,Day,Period,{columns}", .. Enumerable.Range(1, periods).Select(p => $"{day.Year},{day.Month},{day.Day},{p},{values(p)}")]);

    public SmallCase Replace(string file, string old, string with)
    {
        Assert.Contains(old, Files[file]);
        Files[file] = Files[file].Replace(old, with);
        return this;
    }

    public PowerSystem Load(DateOnly? day = null, Func<string, byte[]>? encode = null)
    {
        foreach (var (name, text) in Files)
        {
            var path = Path.Combine(Root, name);
            Directory.CreateDirectory(Path.GetDirectoryName(path)!);
            File.WriteAllBytes(path, (encode ?? System.Text.Encoding.UTF8.GetBytes)(text));
        }

        return Cases.Load(Root, day ?? Day, 1, seed: 1);
    }

    public void Dispose() => _folder.Delete(recursive: true);
}
