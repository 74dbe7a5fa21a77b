// How XVIZFrameLayer draws, by pixels. Unless a test says otherwise, the view is from above, with
// ten pixels to the metre and the origin at pixel 100, 100.
import {openSite} from './layers-support.js';

const [BLACK, WHITE, RED, GREEN, BLUE, CYAN] = [
  [0, 0, 0],
  [255, 255, 255],
  [255, 0, 0],
  [0, 255, 0],
  [0, 0, 255],
  [0, 255, 255]
];
const ORIGIN = {longitude: 8.4228850417969, latitude: 49.011212804408, altitude: 0};

let site;
let page;
beforeAll(async () => {
  site = await openSite('layers-page.js');
  page = await site.newPage();
  await page.evaluate(() => createDeck(fromAbove()));
});
afterEach(async () =>
  expect([...site.takeProblems(), ...(await page.evaluate(() => errors.splice(0)))]).toEqual([])
);
afterAll(() => site.close());

const show = (update, streams, props) =>
  page.evaluate(args => show(...args), [update, streams, props]);
const draw = (primitives, streams, props) => show({primitives}, streams, props);
/** The colours at places given in metres. */
const colorsAt = (...places) =>
  page.evaluate(
    all => all.map(([x, y]) => getPixel(Math.floor(100 + 10 * x), Math.floor(100 - 10 * y))),
    places
  );
const pickAt = (x, y) =>
  page.evaluate(at => deck.pickObject(at)?.object ?? null, {x: 100 + 10 * x, y: 100 - 10 * y});
const lit = () => page.evaluate(() => findPixels());
const styled = (stream_style, rest) => ({'/a': {stream_style, ...rest}});
const square = (x, y, half, z = 0) => [
  [x - half, y - half, z],
  [x + half, y - half, z],
  [x + half, y + half, z],
  [x - half, y + half, z]
];
const near = (values, tolerance = 2) =>
  values.map(value => expect.closeTo(value, -Math.log10(2 * tolerance)));
const dot = (center, base) => ({circles: [{center, radius: 0.5, base}]});

describe('polygons', () => {
  test('a concave one leaves its notch empty, open or closed', async () => {
    const notched = [
      [-5, -5, 0],
      [5, -5, 0],
      [5, 5, 0],
      [0, -2, 0],
      [-5, 5, 0]
    ];
    for (const vertices of [
      notched,
      [...notched, notched[0]],
      notched.toReversed(),
      [
        [5, 5, 0],
        [0, -2, 0],
        [-5, 5, 0],
        [0, -8, 0]
      ]
    ]) {
      await draw({'/a': {polygons: [{vertices}]}});
      expect(await colorsAt([0, -4], [0, 2], [-3, 0.3])).toEqual([WHITE, BLACK, WHITE]);
    }
  });

  test('degenerate primitives draw nothing and spare the rest', async () => {
    const pixels = await page.evaluate(async () => {
      const frame = toFrame({
        primitives: {
          '/a': {
            polygons: [
              {
                vertices: [
                  [0, 0, 0],
                  [0, 0, 0],
                  [0, 0, 0]
                ]
              },
              {
                vertices: [
                  [-6, -6, 0],
                  [9, 9, 0],
                  [-4, -6, 0],
                  [-4, -4, 0],
                  [-6, -4, 0]
                ]
              }
            ],
            polylines: [
              {
                vertices: [
                  [5, 5, 0],
                  [5, 5, 0]
                ]
              },
              {
                vertices: [
                  [0, 8, 0],
                  [2, 8, 0],
                  [3, 8, 0],
                  [4, 8, 0],
                  [6, 8, 0]
                ]
              }
            ],
            circles: [{center: [0, 0, 0]}],
            points: [{points: [[0, 0, 0]]}],
            texts: [
              {position: [0, 0, 0], text: ''},
              {position: [0, 0, 0], text: 'lost'}
            ]
          }
        }
      });
      const {polygons, polylines, circles, points, texts} = frame.streams['/a'];
      polygons.positions[12] =
        polylines.positions[12] =
        circles.positions[0] =
        texts.positions[3] =
          Number.NaN;
      points.positions[1] = Infinity;
      const metadata = {
        streams: {
          '/a': {stream_style: {stroke_color: 'white', stroke_width: 0.4, radius_pixels: 5}}
        }
      };
      await draw({layers: [new XVIZFrameLayer({frame, metadata})]});
      return findPixels().count;
    });
    // A square of 24 pixels, and two pieces of line of 20 by 4.
    expect(pixels).toBe(24 * 24 + 2 * 80);
  });

  test('a translucent box shows the points in it, whichever stream comes first', async () => {
    const box = {polygons: [{vertices: square(0, 0, 3)}]};
    const cloud = {points: [{points: [[0, 0, 1]]}]};
    const streams = {
      '/box': {
        stream_style: {
          extruded: true,
          height: 2,
          fill_color: '#0000ff80',
          stroke_color: 'lime',
          stroke_width_min_pixels: 2
        }
      },
      '/cloud': {stream_style: {fill_color: 'red', radius_pixels: 4}}
    };
    await draw({'/box': box, '/cloud': cloud}, streams);
    expect(await colorsAt([0, 0], [2, 2], [3, 0])).toEqual([
      near([127, 0, 128]),
      near([0, 0, 128]),
      GREEN
    ]);
    streams['/box'].stream_style.fill_color = 'blue';
    await draw({'/box': box, '/cloud': cloud}, streams);
    expect(await colorsAt([0, 0])).toEqual([BLUE]);
  });

  test('from the side, boxes have their own heights and an upright polygon and line show', async () => {
    const boxes = [2, 5].map((height, i) => ({
      vertices: square(-6 + 3 * i, 0, 1),
      base: {style: {height}}
    }));
    const sign = [
      [2, 0, 1],
      [6, 0, 1],
      [6, 0, 4],
      [4, 0, 2],
      [2, 0, 4]
    ];
    const primitives = {
      '/a': {polygons: boxes},
      '/b': {
        polygons: [{vertices: sign}],
        polylines: [
          {
            vertices: [
              [8, 0, 0],
              [8, 0, 4]
            ]
          }
        ]
      }
    };
    await page.evaluate(primitives => {
      const view = {
        views: new OrbitView({orthographic: true}),
        viewState: {target: [0, 0, 0], zoom: Math.log2(10)}
      };
      const streams = {
        '/a': {stream_style: {extruded: true, stroked: false}},
        '/b': {stream_style: {stroked: false, stroke_color: 'white', stroke_width: 0.5}}
      };
      return show({primitives}, streams, {view});
    }, primitives);
    const colors = await colorsAt(
      [-6, 1.8],
      [-6, 2.2],
      [-3, 4.8],
      [-3, 5.2],
      [4, 1.5],
      [4, 3],
      [8, 2]
    );
    expect(colors.map(([red]) => red > 100)).toEqual([true, false, true, false, true, false, true]);
  });

  test('shapes in one plane do not fight at a low angle, and a roof hides what is under it', async () => {
    const counts = await page.evaluate(
      async ([ground, inner, roof]) => {
        const view = {
          views: new OrbitView(),
          viewState: {target: [0, 0, 0], zoom: 4, rotationX: 12, rotationOrbit: 33}
        };
        const polygon = (vertices, fill_color) => ({vertices, base: {style: {fill_color}}});
        const count = async primitives => {
          await show({primitives}, {}, {view, styles: {'*': {forced: {stroked: false}}}});
          return findPixels((r, g) => r > 200 && g < 50).count;
        };
        return [
          await count({'/b': {polygons: [polygon(inner, 'red')]}}),
          await count({
            '/a': {polygons: [polygon(ground, 'lime')]},
            '/b': {polygons: [polygon(inner, 'red')]}
          }),
          await count({'/a': {polygons: [polygon(ground, 'lime'), polygon(inner, 'red')]}}),
          await count({
            '/a': {polygons: [polygon(roof, 'lime')]},
            '/b': {polygons: [polygon(inner, 'red')]}
          })
        ];
      },
      [square(0, 0, 9), square(0.3, 0.7, 3), square(0, 0, 9, 0.2)]
    );
    expect(counts[0]).toBeGreaterThan(1000);
    expect(counts.slice(1)).toEqual([counts[0], counts[0], 0]);
  });
});

describe('lines, points, text and images', () => {
  test('a translucent line is as light at its joints as between them', async () => {
    await draw(
      {
        '/a': {
          polylines: [
            {
              vertices: [
                [-5, 0, 0],
                [0, 0, 0],
                [0, 5, 0]
              ]
            }
          ]
        }
      },
      styled({stroke_color: '#ffffff80', stroke_width: 2})
    );
    expect(await colorsAt([-3, 0], [-0.7, 0.3], [0.8, -0.8], [-5.3, 0])).toEqual([
      ...Array(3).fill(near([128, 128, 128])),
      BLACK
    ]);
  });

  test('a polyline has a colour for each vertex, or else its style', async () => {
    const polylines = [
      {
        vertices: [
          [-9, 0, 0],
          [9, 0, 0]
        ],
        colors: [
          [255, 0, 0],
          [0, 0, 255]
        ]
      },
      {
        vertices: [
          [-9, 5, 0],
          [9, 5, 0]
        ]
      }
    ];
    await draw({'/a': {polylines}}, styled({stroke_color: 'lime', stroke_width: 1}));
    expect(await colorsAt([-8.95, 0], [0, 0], [0, 5])).toEqual([
      near(RED),
      near([127, 0, 128]),
      GREEN
    ]);
  });

  test('each cloud of a stream has its own colours, or its own fill', async () => {
    const points = [
      {points: [[-5, 0, 0]], colors: [[255, 0, 0]]},
      {points: [[0, 0, 0]], base: {style: {fill_color: 'lime'}}},
      {points: [[5, 0, 0]]}
    ];
    await draw({'/a': {points}}, styled({radius_pixels: 4, fill_color: 'blue'}));
    expect(await colorsAt([-5, 0], [0, 0], [5, 0])).toEqual([RED, GREEN, BLUE]);
  });

  test('distance and elevation are measured from the vehicle', async () => {
    const update = {
      poses: {'/vehicle_pose': {position: [-5, 0, 50]}},
      primitives: {
        '/a': {
          points: [
            {
              points: [
                [-5, 0, 50],
                [0, 0, 50],
                [5, 0, 60]
              ]
            }
          ]
        }
      }
    };
    await show(
      update,
      styled({
        radius_pixels: 4,
        point_color_mode: 'DISTANCE_TO_VEHICLE',
        point_color_domain: [0, 10]
      })
    );
    expect(await colorsAt([-5, 0], [0, 0], [5, 0])).toEqual([CYAN, near([128, 255, 0]), RED]);
    await show(update, styled({radius_pixels: 4, point_color_mode: 'ELEVATION'}));
    expect(await colorsAt([-5, 0], [0, 0], [5, 0])).toEqual([CYAN, CYAN, RED]);
  });

  test('stadiumScale 2 makes the radius a true one', async () => {
    const stadiums = [{start: [-3, 0, 0], end: [3, 0, 0], radius: 2}];
    await draw({'/a': {stadiums}});
    expect((await lit()).box).toEqual([60, 90, 140, 110]);
    await draw({'/a': {stadiums}}, {}, {stadiumScale: 2});
    expect((await lit()).box).toEqual([50, 80, 150, 120]);
  });

  test('text has line breaks, and letters beyond ASCII', async () => {
    const measure = async text => {
      await draw(
        {'/a': {texts: [{position: [0, 0, 0], text}]}},
        styled({text_size: 30, text_baseline: 'TOP', text_anchor: 'START'})
      );
      return lit();
    };
    const [one, two, greek] = [await measure('H'), await measure('H\nH'), await measure('ΗΗ')];
    expect([two.box[2] - one.box[2], two.box[3] - one.box[3]]).toEqual([0, 36]);
    expect(greek.count / one.count).toBeCloseTo(2, 0);
  });

  test('an image hangs from its position, and one without is not drawn', async () => {
    const data = await page.evaluate(() => {
      const canvas = Object.assign(document.createElement('canvas'), {width: 20, height: 10});
      Object.assign(canvas.getContext('2d'), {fillStyle: 'red'}).fillRect(0, 0, 20, 5);
      return canvas.toDataURL().split(',')[1];
    });
    await draw({
      '/a': {images: [{data}, {data, position: [1, 2, 0], width_px: 20, base: {object_id: 'sign'}}]}
    });
    expect((await lit()).box).toEqual([110, 80, 130, 85]);
    expect(await pickAt(2, 1.8)).toMatchObject({kind: 'images', index: 1, id: 'sign'});
  });
});

describe('coordinates', () => {
  const pose = (position, yaw, map_origin) => ({position, orientation: [0, 0, yaw], map_origin});

  test('each stream follows its own vehicle, transform or callback', async () => {
    const middles = await page.evaluate(
      async ([poses, circle]) => {
        const getTransformMatrix = name =>
          name === 'lift' ? [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 7, 0, 1] : null;
        const transform = [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 2, 0, 0, 1];
        const streams = {
          '/a': {coordinate: 'VEHICLE_RELATIVE', transform},
          '/c': {coordinate: 'DYNAMIC', transform_callback: 'lift'}
        };
        const update = {
          poses,
          links: {'/b': {target_pose: '/other'}},
          primitives: {'/a': circle, '/b': circle, '/c': circle, '/d': circle}
        };
        const found = [];
        for (const stream of ['/a', '/b', '/c', '/d']) {
          await show(update, streams, {getTransformMatrix, streamFilter: [stream]});
          found.push(findPixels().middle);
        }
        return found;
      },
      [
        {'/vehicle_pose': pose([5, 0, 0], Math.PI / 2), '/other': pose([-5, -5, 0], Math.PI)},
        dot([1, 0, 0])
      ]
    );
    expect(middles).toEqual(
      [
        [150, 70],
        [40, 150],
        [110, 30],
        [110, 100]
      ].map(middle => near(middle, 0.3))
    );
  });

  test('UTM metres keep their centimetres, as vertices and as a pose', async () => {
    const [x, y] = [456789.123, 5428901.234];
    const kinds = at => ({
      circles: {circles: [{center: at, radius: 0.05}]},
      points: {points: [{points: [at]}]},
      polygons: {polygons: [{vertices: square(at[0], at[1], 0.05)}]},
      polylines: {
        polylines: [
          {
            vertices: [
              [at[0] - 0.05, at[1], 0],
              [at[0] + 0.05, at[1], 0]
            ]
          }
        ]
      }
    });
    const cases = [
      ...Object.values(kinds([x + 0.13, y + 0.07, 0])).map(state => [state, 'IDENTITY']),
      [kinds([0.13, 0.07, 0]).points, 'VEHICLE_RELATIVE']
    ];
    for (const [state, coordinate] of cases) {
      const update = {poses: {'/vehicle_pose': pose([x, y, 0], 0)}, primitives: {'/a': state}};
      const streams = styled(
        {stroked: false, stroke_color: 'white', radius_pixels: 4},
        {coordinate}
      );
      await page.evaluate(
        ([update, streams, target]) =>
          show(update, streams, {
            view: {...fromAbove(), viewState: {target, zoom: Math.log2(100)}}
          }),
        [update, streams, [x, y, 0]]
      );
      expect((await lit()).middle).toEqual(near([113, 93], 0.6));
    }
  });

  test('on a map, degrees and metres from any origin land on one pixel', async () => {
    // 1 km east and 1 km north of ORIGIN, with a pixel of about 1.2 cm.
    const place = await page.evaluate(
      origin =>
        toWorldPosition(
          {
            coordinateSystem: 'meter-offsets',
            coordinateOrigin: origin,
            modelMatrix: [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1]
          },
          [1000, 1000, 0]
        ),
      [ORIGIN.longitude, ORIGIN.latitude, 0]
    );
    const [longitude, latitude] = place;
    const far = {center: [-122.4, 37.8, 0], radius: 0.5};
    const cases = [
      [{'/a': {circles: [far, {center: place, radius: 0.5}]}}, {'/a': {coordinate: 'GEOGRAPHIC'}}],
      [{'/a': dot([1000, 1000, 0])}, {}],
      [{'/b': dot([0, 0, 0])}, {}]
    ];
    const poses = {
      '/vehicle_pose': pose([0, 0, 0], 0, ORIGIN),
      '/other': pose([0, 0, 0], 0, {longitude, latitude, altitude: 0})
    };
    for (const [primitives, streams] of cases) {
      const update = {poses, links: {'/b': {target_pose: '/other'}}, primitives};
      await page.evaluate(
        ([update, streams, viewState]) =>
          show(update, streams, {view: {views: new MapView(), viewState}}),
        [update, streams, {longitude, latitude, zoom: 22, maxZoom: 24}]
      );
      const {middle, box} = await lit();
      // White out to 0.45 m, where the black stroke starts.
      expect([...middle, box[2] - box[0]]).toEqual(near([100, 100, 74], 1.5));
    }
  });

  test.each([
    ['MapView', ORIGIN, {zoom: 19}],
    ['MapView', undefined, {zoom: 19.6}],
    ['OrbitView', ORIGIN, {zoom: 3.35, rotationX: 89.9}],
    ['OrbitView', undefined, {zoom: 3.35, rotationX: 89.9}]
  ])(
    'in a %s with the origin %j, the followed vehicle is in the middle and faces up',
    async (view, origin, camera) => {
      const update = {
        poses: {'/vehicle_pose': pose([300, -200, 90], 2, origin)},
        primitives: {'/a': dot([5, 0, 0])}
      };
      await page.evaluate(
        ([update, name, camera]) => {
          const view = {
            views: new globalThis[name](),
            viewState: {...camera, ...getFollowViewState(toFrame(update))}
          };
          return show(update, {'/a': {coordinate: 'VEHICLE_RELATIVE'}}, {view});
        },
        [update, view, camera]
      );
      expect((await lit()).middle).toEqual(near([100, 49], 1.5));
    }
  );

  test('in a FirstPersonView, the camera is at the offset and looks where the vehicle faces', async () => {
    const update = {
      poses: {'/vehicle_pose': pose([300, -200, 90], 2, ORIGIN)},
      primitives: {'/a': dot([7, 0, 0])}
    };
    await page.evaluate(update => {
      const viewState = {pitch: 45, ...getFollowViewState(toFrame(update), {offset: [2, 0, 5]})};
      return show(
        update,
        {'/a': {coordinate: 'VEHICLE_RELATIVE'}},
        {view: {views: new FirstPersonView(), viewState}}
      );
    }, update);
    expect((await lit()).middle).toEqual(near([100, 100], 1.5));
  });
});

describe('props', () => {
  test('picking gives the stream, id and classes of each kind', async () => {
    const base = id => ({object_id: id, classes: ['car', id]});
    const state = {
      polygons: [{vertices: square(-8, 8, 1)}, {vertices: square(-5, 5, 1), base: base('box')}],
      polylines: [
        {
          vertices: [
            [0, 5, 0],
            [4, 5, 0]
          ],
          base: base('line')
        }
      ],
      circles: [{center: [-5, 0, 0], base: base('disc')}],
      stadiums: [{start: [0, 0, 0], end: [4, 0, 0], base: base('pill')}],
      texts: [{position: [-5, -5, 0], text: 'a b', base: base('label')}],
      points: [
        {
          points: [
            [0, -8, 0],
            [2, -8, 0]
          ]
        },
        {points: [[5, -5, 0]], base: base('cloud')}
      ]
    };
    await draw(
      {constructor: state},
      {},
      {styles: {'*': {forced: {stroke_width: 0.5, radius_pixels: 3}}}}
    );
    const picked = (kind, index, id) => ({
      stream: 'constructor',
      kind,
      index,
      id,
      classes: ['car', id],
      isFuture: false
    });
    expect(await pickAt(-5, 5)).toEqual(picked('polygons', 1, 'box'));
    expect(await pickAt(2, 5)).toEqual(picked('polylines', 0, 'line'));
    expect(await pickAt(-5, 0)).toEqual(picked('circles', 0, 'disc'));
    expect(await pickAt(2, 0)).toEqual(picked('stadiums', 0, 'pill'));
    expect(await pickAt(-5, -5)).toEqual(picked('texts', 0, 'label'));
    expect(await pickAt(5, -5)).toEqual({...picked('points', 1, 'cloud'), vertex: 2});
    expect(await pickAt(8, 8)).toBeNull();
  });

  test('hovering lights up one object, and not the same index of another stream', async () => {
    await draw(
      {'/a': dot([-5, 0, 0]), '/b': dot([5, 0, 0])},
      {},
      {autoHighlight: true, highlightColor: [255, 0, 0, 255]}
    );
    await page.mouse.move(50, 100);
    await page.evaluate(async () => {
      do await draw();
      while (getPixel(50, 100)[1] > 0);
    });
    expect(await colorsAt([-5, 0], [5, 0])).toEqual([RED, WHITE]);
    await page.mouse.move(400, 400);
  });

  test('two layers in one Deck each keep their opacity and matrix, also after picking', async () => {
    await page.evaluate(
      async ([primitives, below]) => {
        const props = {frame: toFrame({primitives}), pickable: true};
        const modelMatrix = [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 5, 0, 1];
        const layers = [
          new XVIZFrameLayer(props, {id: 'plain'}),
          new XVIZFrameLayer(props, {id: 'moved', modelMatrix}),
          new XVIZFrameLayer({
            id: 'clear',
            frame: toFrame({primitives: below}),
            modelMatrix,
            opacity: 0
          })
        ];
        await draw({...fromAbove(), layers});
        deck.pickObject({x: 50, y: 100});
        await draw();
      },
      [{'/a': dot([-5, 0, 0]), '/b': dot([5, 0, 0])}, {'/a': dot([0, -5, 0])}]
    );
    expect(await colorsAt([-5, 0], [5, 0], [-5, 5], [5, 5])).toEqual([WHITE, WHITE, WHITE, WHITE]);
    expect(await colorsAt([0, 0])).toEqual([BLACK]);
  });

  test('parameters apply, and stop applying when they are taken away', async () => {
    const primitives = {
      '/a': dot([0, 0, 0], {style: {fill_color: RED}}),
      '/b': dot([0, 0, 0], {style: {fill_color: BLUE}})
    };
    const parameters = {
      blend: true,
      blendColorOperation: 'add',
      blendColorSrcFactor: 'one',
      blendColorDstFactor: 'one'
    };
    await draw(primitives, {}, {parameters});
    expect(await colorsAt([0, 0])).toEqual([[255, 0, 255]]);
    await draw(primitives);
    expect(await colorsAt([0, 0])).toEqual([BLUE]);
  });

  test('an extension with uniforms of its own applies', async () => {
    await page.evaluate(
      primitives =>
        show({primitives}, {}, {extensions: [new ClipExtension()], clipBounds: [0, -9, 9, 9]}),
      {'/a': dot([-5, 0, 0]), '/b': dot([5, 0, 0])}
    );
    expect(await colorsAt([-5, 0], [5, 0])).toEqual([BLACK, WHITE]);
  });

  test('the look-ahead chooses a future', async () => {
    const update = {
      future_instances: {
        '/a': {timestamps: [2, 3], primitives: [dot([2, 0, 0]), dot([4, 0, 0], {object_id: 'car'})]}
      }
    };
    await show(update);
    expect((await lit()).count).toBe(0);
    await show(update, {}, {lookAhead: 2});
    expect((await lit()).middle).toEqual(near([140, 100], 0.3));
    expect(await pickAt(4, 0)).toMatchObject({stream: '/a', id: 'car', isFuture: true});
  });

  test('annotations, object styles, stream styles and filters each have their say', async () => {
    const ids = ['/a', '/b', '/c', '/d', '/e'];
    const primitives = Object.fromEntries(
      ids.map((id, i) => [id, dot([2 * i, 0, 0], {object_id: id})])
    );
    const visuals = ['/a', '/b'].map(object_id => ({
      base: {object_id},
      inline_style: {fill_color: 'red'}
    }));
    await show(
      {primitives, annotations: {'/notes': {visuals}}},
      {},
      {
        objectStyles: {'/b': {fill_color: 'lime'}},
        styles: {
          '*': {stream_style: {fill_color: 'cyan'}},
          '/c': {stream_style: {fill_color: 'blue'}}
        },
        streamFilter: {'/e': false}
      }
    );
    expect(await colorsAt([0, 0], [2, 0], [4, 0], [6, 0], [8, 0])).toEqual([
      RED,
      GREEN,
      BLUE,
      CYAN,
      BLACK
    ]);
  });

  test("a stream can be drawn by the user's layer, in its place", async () => {
    const picked = await page.evaluate(
      async update => {
        const render = (props, {datum}) =>
          new ScatterplotLayer(props, {
            data: ['mine'],
            getPosition: () => [...datum.circles.positions],
            getRadius: 0.3,
            getFillColor: [255, 0, 0]
          });
        await show(
          update,
          {'/a': {coordinate: 'VEHICLE_RELATIVE'}},
          {streamLayers: {'/a': render}}
        );
        const {stream, object} = deck.pickObject({x: 160, y: 100});
        return {stream, object, white: findPixels((_, g) => g > 100).count};
      },
      {poses: {'/vehicle_pose': {position: [5, 0, 0]}}, primitives: {'/a': dot([1, 0, 0])}}
    );
    expect(picked).toEqual({stream: '/a', object: 'mine', white: 0});
    expect(await colorsAt([6, 0])).toEqual([RED]);
  });

  test('streams that are hidden and shown again come back, built in or not', async () => {
    const colors = await page.evaluate(
      async primitives => {
        const frame = toFrame({primitives});
        const streamLayers = {
          '/b': props =>
            new ScatterplotLayer(props, {data: [{position: [5, 0]}], getFillColor: [255, 0, 0]})
        };
        const colors = [];
        for (const streamFilter of [null, [], null]) {
          await draw({
            ...fromAbove(),
            layers: [new XVIZFrameLayer({frame, streamFilter, streamLayers})]
          });
          colors.push([getPixel(100, 100), getPixel(150, 100)]);
        }
        return colors;
      },
      {'/a': dot([0, 0, 0]), '/b': dot([5, 0, 0])}
    );
    expect(colors).toEqual([
      [WHITE, RED],
      [BLACK, BLACK],
      [WHITE, RED]
    ]);
  });

  test('only a stream that has changed is uploaded, however it moves or is rendered again', async () => {
    const result = await page.evaluate(async () => {
      const buffer = new XVIZStreamBuffer();
      const cloud = count =>
        toFrame({primitives: {'/a': {points: [{points: Array(3 * count).fill(0)}]}}}).streams['/a'];
      const poses = x => toFrame({poses: {'/vehicle_pose': {position: [x, 0, 0]}}}).poses;
      buffer.insert({timestamp: 1, updateType: 'PERSISTENT', streams: {'/map': cloud(1001)}});
      for (const time of [1, 2])
        buffer.insert({
          timestamp: time,
          streams: {'/lidar': cloud(1000 + 2 * time)},
          poses: poses(time)
        });
      const synchronizer = new StreamSynchronizer(buffer);
      const metadata = {streams: {'/map': {coordinate: 'VEHICLE_RELATIVE'}}};

      const uploads = [];
      const {prototype} = WebGL2RenderingContext;
      const {bufferSubData} = prototype;
      prototype.bufferSubData = function (target, offset, data) {
        if (data.byteLength > 12000) uploads.at(-1).push(data.byteLength / 12);
        return bufferSubData.call(this, target, offset, data);
      };
      for (const [time, opacity] of [
        [1, 1],
        [1, 0.9],
        [2, 0.9]
      ]) {
        uploads.push([]);
        const frame = synchronizer.setTime(time).getCurrentFrame();
        const props = {
          styles: {'/map': {forced: {fill_color: [255, 0, 0], radius_pixels: 3}}},
          objectStyles: {other: {radius: time}}
        };
        await draw({
          ...fromAbove(),
          layers: [new XVIZFrameLayer({frame, metadata, opacity, ...props})]
        });
      }
      prototype.bufferSubData = bufferSubData;
      return {uploads, map: findPixels((r, g) => r > 150 && g < 50).middle};
    });
    // JSON numbers are doubles, which go up in two halves.
    expect(result).toEqual({
      uploads: [[1001, 1001, 1002, 1002], [], [1004, 1004]],
      map: near([120, 100], 0.3)
    });
  });

  test('what cannot be placed or styled is reported once, and still drawn', async () => {
    const codes = await page.evaluate(
      async primitives => {
        const codes = [];
        const streams = {
          '/lost': {coordinate: 'VEHICLE_RELATIVE', stream_style: {fill_color: 'nope'}}
        };
        for (const _ of [1, 2])
          await show({primitives}, streams, {
            onDiagnostic: ({code, stream}) => codes.push(`${stream} ${code}`)
          });
        return codes;
      },
      {'/lost': dot([0, 0, 0])}
    );
    expect(codes).toEqual(['/lost bad-style', '/lost missing-pose']);
    expect(await colorsAt([0, 0])).toEqual([WHITE]);
  });
});
