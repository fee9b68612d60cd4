import type { Geometry } from 'geojson';
import { Camera, PenLine } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import { ChosenFiles } from '../files/attachments.tsx';
import type { CreateMarkerInput, MarkerDetailsFragment, MarkerType } from '../generated/api.ts';
import { fieldsOf, isSame } from '../outbox/deliver.ts';
import { post } from '../outbox/outbox.ts';
import { useViewer } from '../shell/viewer.ts';
import { TagInput } from '../tags/tag-input.tsx';
import { Button, FilePicker } from '../ui/buttons.tsx';
import { Field, Form } from '../ui/form.tsx';
import { describeShape } from '../ui/silhouette.tsx';
import { Swatches } from '../ui/swatches.tsx';
import { Features, shapeSource } from './features.tsx';
import { MARKER_TYPES, nameOf } from './marker-row.tsx';
import { isReshapable, Reshape } from './reshape.tsx';
import { Sketch } from './sketch.tsx';

export interface Draft {
  type: MarkerType;
  /** As it was when editing began. Absent for a new one. */
  marker?: MarkerDetailsFragment;
}

function send({ type, marker }: Draft, fields: CreateMarkerInput, photos: File[]): void {
  const label = nameOf({ name: fields.name, type });
  const enclosures = photos.map((file) => ({ file }));
  if (!marker) return post(label, { kind: 'createMarker', fields }, enclosures);
  const before = fieldsOf(marker);
  const changed = Object.entries(fields).filter(
    ([name, value]) =>
      !isSame(value, before[name as keyof CreateMarkerInput]) ||
      (name === 'attachmentIds' && photos.length > 0),
  );
  if (changed.length === 0) return;
  const edit = { id: marker.id, expectedVersion: marker.version, before };
  post(label, { kind: 'updateMarker', ...edit, fields: Object.fromEntries(changed) }, enclosures);
}

export function MarkerEditor({ draft, onClose }: { draft: Draft; onClose: () => void }): ReactNode {
  const { type, marker } = draft;
  const { features } = useViewer();
  const [geometry, setGeometry] = useState<Geometry | undefined>(marker?.geometry);
  const [isSketching, setSketching] = useState(!marker);
  const [name, setName] = useState(marker?.name ?? '');
  const [category, setCategory] = useState(marker?.category ?? '');
  const [description, setDescription] = useState(marker?.description ?? '');
  const [properties, setProperties] = useState(
    (marker?.properties ?? {}) as Record<string, unknown>,
  );
  const [attached, setAttached] = useState(marker?.attachments ?? []);
  const [photos, setPhotos] = useState<File[]>([]);
  const colorKey = type === 'POINT' ? 'marker-color' : 'stroke';
  const title = `${marker ? 'Edit' : 'New'} ${MARKER_TYPES[type].name.toLowerCase()}`;

  if (isSketching || !geometry) {
    const keep = (drawn: Geometry): void => {
      setGeometry(drawn);
      setSketching(false);
    };
    return (
      <div className="detail stack">
        <h2>{title}</h2>
        <Sketch
          type={type}
          onDone={keep}
          onCancel={geometry ? () => setSketching(false) : onClose}
        />
      </div>
    );
  }

  const save = (): void => {
    const words = {
      name: name.trim() || null,
      category: category.trim() || null,
      description: description || null,
    };
    send(
      draft,
      { geometry, ...words, properties, attachmentIds: attached.map(({ id }) => id) },
      photos,
    );
    onClose();
  };
  const setColor = (color: string | null): void =>
    setProperties({
      ...properties,
      [colorKey]: color ?? undefined,
      ...(type === 'POLYGON' && { fill: color ?? undefined }),
    });
  return (
    <div className="detail stack">
      <h2>{title}</h2>
      {isReshapable(geometry) ? (
        <Reshape geometry={geometry} onChange={setGeometry} />
      ) : (
        <Features id="edited" slot="drafts" source={shapeSource([{ geometry }])} tone="draft" />
      )}
      <Form action="Save" onSubmit={save} onCancel={onClose}>
        <div className="columns narrow">
          <Field
            label="Name"
            value={name}
            maxLength={1000}
            autoFocus
            onChange={({ target }) => setName(target.value)}
          />
          <Field
            label="Category"
            value={category}
            maxLength={200}
            onChange={({ target }) => setCategory(target.value)}
          />
        </div>
        <TagInput label="Description" value={description} onChange={setDescription} />
        <Swatches value={properties[colorKey]} onChange={setColor} />
        <div className="bar">
          <small className="grow">
            {describeShape(geometry)}.{' '}
            {isReshapable(geometry)
              ? 'Drag on the map to adjust.'
              : 'Too complex to adjust by hand.'}
          </small>
          <Button icon={PenLine} onClick={() => setSketching(true)}>
            Redraw
          </Button>
        </div>
        {features.files && (
          <div className="chips">
            <ChosenFiles
              files={attached}
              nameOf={({ filename }) => filename}
              onChange={setAttached}
            />
            <ChosenFiles files={photos} nameOf={(file) => file.name} onChange={setPhotos} />
            <FilePicker
              accept="image/*,video/*,audio/*"
              onPick={(files) => setPhotos([...photos, ...files])}
            >
              <Button icon={Camera}>Attach photos</Button>
            </FilePicker>
          </div>
        )}
      </Form>
    </div>
  );
}
