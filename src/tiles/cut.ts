import type { Feature, Geometry } from 'geojson';
import GeoJsonVt, { type LegacyFeature } from 'geojson-vt';
import vtPbf from 'vt-pbf';
import { clusterDots, type Dot } from './cluster.ts';
import { BUFFER, EXTENT, type Tile } from './grid.ts';
import { unwrap } from './unwrap.ts';

/** The geometry is still JSON text, so that whoever passes it on need not parse it. */
export interface Shape {
  id: number;
  geometry: string;
  tags: Record<string, string | number>;
}

export type ShapeIndex = GeoJsonVt;

const MAX_SHAPES = 10_000;

export function indexShapes(shapes: readonly Shape[], lastZoom: number): ShapeIndex {
  const features = shapes.map(({ id, geometry, tags }): Feature => ({
    type: 'Feature',
    id,
    geometry: unwrap(JSON.parse(geometry) as Geometry),
    properties: tags,
  }));
  return new GeoJsonVt(
    { type: 'FeatureCollection', features },
    // At its own last zoom it would simplify nothing.
    { maxZoom: lastZoom + 1, indexMaxZoom: 0, extent: EXTENT, buffer: BUFFER },
  );
}

/** A point in the buffer belongs to the neighbouring tile. */
function dotsOf(features: readonly LegacyFeature[]): Dot[] {
  const isInside = (value: number): boolean => value >= 0 && value < EXTENT;
  return features.flatMap(({ type, geometry, id, tags }) =>
    type === 1
      ? geometry.filter((xy) => xy.every(isInside)).map(([x, y]) => ({ x, y, count: 1, id, tags }))
      : [],
  );
}

/** The tile as protobuf, with its points, and any `dots` beside them, in clusters. */
export function cutTile(
  layer: string,
  index: ShapeIndex,
  { z, x, y }: Tile,
  dots: readonly Dot[] = [],
): Uint8Array {
  const found = index.getTile(z, x, y)?.features ?? [];
  const shapes = found.filter(({ type }) => type !== 1);
  const stride = Math.ceil(shapes.length / MAX_SHAPES);
  const features = [
    ...shapes.filter((_, place) => place % stride === 0),
    ...clusterDots([...dots, ...dotsOf(found)], z),
  ];
  if (features.length === 0) return new Uint8Array();
  // Its typings describe an older geojson-vt, whose tiles had the same features.
  const layers = { [layer]: { features } } as never;
  return vtPbf.fromGeojsonVt(layers, { version: 2, extent: EXTENT });
}
