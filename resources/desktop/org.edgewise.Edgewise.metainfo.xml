<?xml version="1.0" encoding="UTF-8"?>
<component type="desktop-application">
  <id>org.edgewise.Edgewise</id>
  <name>Edgewise</name>
  <summary>Adjust detail, paint colour and drag to composite</summary>
  <metadata_license>CC0-1.0</metadata_license>
  <project_license>MIT</project_license>
  <description>
    <p>
      Edgewise sharpens and smooths photos while it spares their edges, colours them from a few strokes, and blends
      regions of one into another as you drag. Every edit stays editable, and the original is never changed.
    </p>
  </description>
  <launchable type="desktop-id">org.edgewise.Edgewise.desktop</launchable>
  <provides>
    <binary>edgewise</binary>
    <mediatype>application/x-edgewise</mediatype>
  </provides>
  <content_rating type="oars-1.1"/>
  <releases>
    <release version="1.2.0" date="2027-01-02"/>
    <release version="1.1.0" date="2026-12-24"/>
    <release version="1.0.0" date="2026-12-21"/>
  </releases>
</component>
