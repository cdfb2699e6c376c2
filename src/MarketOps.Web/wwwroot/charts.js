// Charts of an operating day, drawn by Plotly. Each comes with its numbers as a table, for the keyboard and for screen readers.

import { h, note, table, unfolding } from './dom.js';
import { exact } from './format.js';
import { HOUR } from './time.js';

// Okabe and Ito's colours, which people with colour blindness tell apart, and then some greys and darks.
const COLOURS = ['#0072b2', '#e69f00', '#009e73', '#cc79a7', '#56b4e9', '#d55e00', '#8c8c8c', '#c9bd2a', '#6b4c9a', '#7a5230'];

let plotly;

// It is large, so it is fetched only when a page first has a chart.
const library = () => (plotly ??= new Promise((resolve, reject) => {
  const onerror = () => {
    plotly = undefined;
    reject(new Error('The charts could not be loaded.'));
  };
  document.head.append(h('script', { src: 'plotly.js', onload: () => resolve(window.Plotly), onerror }));
}));

/** Plotly reads tags and links in its labels. */
const plain = text => String(text).replace(/[&<>]/g, sign => ({ '&': '&amp;', '<': '&lt;', '>': '&gt;' })[sign]);

const label = text => plain(text.length > 32 ? `${text.slice(0, 31)}…` : text);

const colour = property => getComputedStyle(document.documentElement).getPropertyValue(property);

async function draw(name, day, traces, { height = 280, yaxis, ...rest }) {
  const Plotly = await library();
  const place = h('div', { className: 'chart', role: 'img', 'aria-label': `${name}. The table below has its numbers.`, style: `height: ${height}px` });
  const ticks = day.hours.filter((_, hour) => hour % (innerWidth < 600 ? 6 : 3) === 0);
  const axis = { gridcolor: colour('--line'), zerolinecolor: colour('--soft'), automargin: true, fixedrange: true };
  const layout = {
    height,
    margin: { l: 10, r: 10, t: 10, b: 10 },
    font: { family: 'system-ui, sans-serif', color: colour('--soft') },
    paper_bgcolor: 'transparent',
    plot_bgcolor: 'transparent',
    legend: { orientation: 'h', x: 0, y: 1, yanchor: 'bottom', traceorder: 'normal' },
    hoverlabel: { bgcolor: colour('--card'), font: { color: colour('--ink') }, namelength: -1 },
    xaxis: { ...axis, zeroline: false, range: [0, day.hours.length], tickvals: ticks.map(day.place), ticktext: ticks.map(tick => day.time(tick).slice(0, 5)) },
    yaxis: { ...axis, ...yaxis },
    ...rest,
  };

  // It can be drawn only once it has a width, and follows that width from then on.
  const sizes = new ResizeObserver(() => {
    if (place.isConnected) {
      Plotly.react(place, traces, { ...layout, width: place.clientWidth }, { displayModeBar: false });
    } else {
      sizes.disconnect();
      Plotly.purge(place);
    }
  });
  sizes.observe(place);
  return place;
}

const numbers = (name, columns, rows) => unfolding('As a table', () => table(name, columns, rows));

/**
 * Lines over the day. A series is `{name, points, minutes, stack, dash, ink}`, and a point `[start, value]`. A value holds for its series' minutes.
 * Series of one name have one colour, and one entry in the legend.
 */
export async function lines(name, day, unit, given, empty = 'There is nothing yet for this day.') {
  const series = given.filter(each => each.points.length);
  if (!series.length) return note(empty);

  const names = [...new Set(series.map(each => each.name))];
  const traces = series.map(({ name: title, points, minutes, stack, dash, ink }, i) => {
    const [lastStart, lastValue] = points.at(-1);
    const held = [...points, [+new Date(lastStart) + minutes * HOUR / 60, lastValue]];
    const color = ink ? colour('--ink') : COLOURS[names.indexOf(title) % COLOURS.length];
    return {
      name: label(title),
      x: held.map(([start]) => day.place(start)),
      y: held.map(([, value]) => value),
      text: held.map(([start]) => day.time(start)),
      mode: 'lines',
      line: { shape: stack ? 'linear' : 'hv', width: stack ? 0.5 : minutes < 5 ? 1 : 1.8, dash, color },
      stackgroup: stack,
      legendgroup: String(names.indexOf(title)),
      showlegend: series.findIndex(other => other.name === title) === i,
      hovertemplate: `%{text}: %{y:,.2f} ${unit}`,
    };
  });
  const values = series.map(each => new Map(each.points.map(([start, value]) => [+new Date(start), value])));
  const starts = [...new Set(values.flatMap(byStart => [...byStart.keys()]))].sort((a, b) => a - b);
  return [
    await draw(name, day, traces, { yaxis: { title: { text: unit } }, showlegend: series.length > 1 || series[0].name !== name }),
    numbers(name, [['From', day.time, 'time'], ...series.map((each, i) => [`${each.name}, ${unit}`, start => exact(values[i].get(start)), 'number'])], starts),
  ];
}

/** A value for each row and hour of the day. A row is `{name, values}`. */
export async function heatMap(name, day, unit, rows, { diverging = false } = {}) {
  const trace = {
    type: 'heatmap',
    x: day.hours.map((_, hour) => hour + 0.5),
    y: rows.map((_, i) => i),
    z: rows.map(row => row.values),
    text: rows.map(row => day.hours.map(hour => `${plain(row.name)}, from ${day.time(hour)}`)),
    hovertemplate: `%{text}: %{z:,.2f} ${unit}<extra></extra>`,
    hoverongaps: false,
    ygap: 1,
    colorbar: { title: { text: unit }, thickness: 10, outlinewidth: 0 },
    ...(diverging ? { zmid: 0, colorscale: [[0, '#0072b2'], [0.5, '#f4f4f4'], [1, '#d55e00']] } : { colorscale: 'Viridis' }),
  };
  const yaxis = { autorange: 'reversed', showgrid: false, zeroline: false, tickvals: trace.y, ticktext: rows.map(row => label(row.name)), tickfont: { size: 11 } };
  return [
    await draw(name, day, [trace], { height: Math.max(200, 50 + 15 * rows.length), yaxis }),
    numbers(name, [['Node', row => row.name], ...day.hours.map((hour, i) => [day.time(hour), row => exact(row.values[i]), 'number'])], rows),
  ];
}
